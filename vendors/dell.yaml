# yaml-language-server: $schema=../schemas/vendor.schema.json
# The names and bytes are those that cameractrls uses. Razer has the same unit, with other commands.
extension_units:
  - camera: Dell UltraSharp WB7022
    usb: 413c:c015
    guid: 23e49ed0-1178-4f31-ae52-d2fb8a8d3b48
    controls:
      dell_ultrasharp_fov:
        selector: 0x01
        length: 8
        commands:
          65: ff 10 01 41
          78: ff 10 01 4e
          90: ff 10 01 5a
      dell_ultrasharp_hdr:
        selector: 0x01
        length: 8
        commands:
          off: ff 11 00
          on: ff 11 01
      dell_ultrasharp_auto_framing:
        selector: 0x01
        length: 8
        commands:
          off: ff 14 01 00
          on: ff 14 01 01
      dell_ultrasharp_camera_transition:
        selector: 0x01
        length: 8
        commands:
          off: ff 14 10 00
          on: ff 14 10 01
      dell_ultrasharp_tracking_sensitivity:
        selector: 0x01
        length: 8
        commands:
          normal: ff 14 11 01
          fast: ff 14 11 02
      dell_ultrasharp_tracking_frame_size:
        selector: 0x01
        length: 8
        commands:
          standard: ff 14 12 01
          narrow: ff 14 12 02
