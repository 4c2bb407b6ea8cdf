# yaml-language-server: $schema=../schemas/vendor.schema.json
# The bytes are from lxman/obsbot-mcp and cgevans/tiny2. A read gives a status block, whose layout is not
# that of a command. Its byte 0x02 is 1 while the camera sleeps, and it then ignores what is written.
extension_units:
  - camera: OBSBOT Tiny 2
    usb: 3564:fef8
    guid: 9a1e7291-6843-4683-6d92-39bc7906ee49
    controls:
      obsbot_hdr:
        selector: 0x06
        length: 60
        prefix: '01 01'
        read_offset: 0x06
        values: { off: 0, on: 1 }
        busy: [{ offset: 0x02, byte: 1 }]
      obsbot_face_exposure:
        selector: 0x06
        length: 60
        prefix: '03 01'
        read_offset: 0x07
        values: { off: 0, on: 1 }
        busy: [{ offset: 0x02, byte: 1 }]
      obsbot_fov:
        selector: 0x06
        length: 60
        prefix: '04 01'
        read_offset: 0x11
        values: { 86: 0, 78: 1, 65: 2 }
        busy: [{ offset: 0x02, byte: 1 }]
      obsbot_tracking:
        selector: 0x06
        length: 60
        prefix: '16 02'
        # The low byte is the mode, and the high byte is how a person is framed.
        size: 2
        read_offset: [0x18, 0x1c]
        values:
          off: 0
          group: 1
          person: 2
          hand: 3
          whiteboard: 4
          desk: 5
          upper_body: 0x102
          close_up: 0x202
          headless: 0x302
          lower_body: 0x402
        # The mode is 6 while it changes.
        busy: [{ offset: 0x02, byte: 1 }, { offset: 0x18, byte: 6 }]
