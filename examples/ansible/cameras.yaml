# ansible-playbook -i INVENTORY cameras.yaml -e camprofile_source=/path/to/profiles
# Each host needs camprofile on root's PATH. --check and --diff work.
- name: Keep cameras as their profiles say
  hosts: cameras
  become: true
  gather_facts: false
  vars:
    # A folder on this machine. What the profiles extend must lie in its subfolders.
    # It is made absolute, since each task would take a "~" or a relative path in its own way.
    source: "{{ camprofile_source | default(playbook_dir + '/../studio/profiles') | expanduser | realpath }}"
    # Descriptions of the cameras, to check names and values with before any host is touched.
    descriptions: "{{ camprofile_cameras | default(source + '/../cameras') | expanduser | realpath }}"
    # The playbook owns this folder: it removes the profiles there that the source lacks.
    folder: "{{ camprofile_folder | default('/etc/camprofile') }}"
    dry_run: "{{ ['--dry-run'] if ansible_check_mode else [] }}"

  tasks:
    - name: Validate the profiles
      ansible.builtin.command:
        argv: [camprofile, validate, '{{ source }}', --device, '{{ descriptions }}']
      delegate_to: localhost
      become: false
      check_mode: false
      changed_when: false

    # A file of vendor controls sends raw bytes to a camera, so it never travels with the profiles.
    - name: List the files, and those of vendor controls
      ansible.builtin.find:
        paths: '{{ source }}'
        recurse: true
        follow: true
        contains: '{{ item or omit }}'
      loop: ['', '^\W*extension_units\W*:']
      delegate_to: localhost
      become: false
      register: listed

    - name: Copy the profiles
      ansible.builtin.copy:
        src: '{{ item }}'
        dest: '{{ folder }}/{{ item | relpath(source) | dirname }}/'
        mode: '0644'
        directory_mode: '0755'
      vars:
        files: "{{ listed.results[0].files | map(attribute='path') | reject('search', '/\\.git/') }}"
        vendor_files: "{{ listed.results[1].files | map(attribute='path') }}"
      loop: '{{ files | difference(vendor_files) }}'

    - name: List the active profiles
      ansible.builtin.find:
        paths: '{{ folder }}'
        patterns: ['*.yaml', '*.yml']
      register: active

    - name: Remove retired profiles
      ansible.builtin.file:
        path: '{{ item }}'
        state: absent
      loop: "{{ active.files | map(attribute='path') }}"
      when: (source + '/' + item | basename) is not exists

    # Under --check, a new host has no profile to ask about yet.
    - name: Put the profiles into effect
      when: active.matched > 0
      check_mode: false
      block:
        - name: Set the cameras
          ansible.builtin.command:
            argv: "{{ ['camprofile', 'apply', folder, '--json', '--missing-ok'] + options }}"
          vars:
            options: '{{ camprofile_apply_options | default([]) + dry_run }}'
            report: '{{ applied.stdout | from_json }}'
            controls: "{{ report.cameras | map(attribute='controls') | flatten }}"
          register: applied
          changed_when: report.changed or 'drift' in controls | map(attribute='status')

        - name: Install the service
          ansible.builtin.command:
            argv: "{{ ['camprofile', 'install', '--link', folder, '--json'] + options }}"
          vars:
            options: '{{ camprofile_install_options | default([]) + dry_run }}'
            report: '{{ installed.stdout | from_json }}'
          register: installed
          changed_when: report.changed or report.files | default([]) | rejectattr('status', 'eq', 'unchanged') | length > 0
