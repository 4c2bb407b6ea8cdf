# yaml-language-server: $schema=../schemas/vendor.schema.json
# The Kiyo Pro's names and bytes are those that cameractrls uses. The Ultra's bytes are those on which
# cameractrls' kiyoproultra branch and f0ns/kiyo-control agree. Its lens correction is left out, since
# that works only after a save to flash memory.
extension_units:
  - camera: Razer Kiyo Pro
    usb: 1532:0e05
    guid: 23e49ed0-1178-4f31-ae52-d2fb8a8d3b48
    controls:
      kiyo_pro_hdr:
        selector: 0x01
        length: 8
        commands:
          off: ff 02 00
          on: ff 02 01
      kiyo_pro_hdr_mode:
        selector: 0x01
        length: 8
        commands:
          dark: ff 07 00
          bright: ff 07 01
      kiyo_pro_af_mode:
        selector: 0x01
        length: 8
        commands:
          responsive: ff 06 00
          passive: ff 06 01
      kiyo_pro_fov:
        selector: 0x01
        length: 8
        commands:
          wide: ff 01 00 03 00
          medium: [ff 01 00 03 01, ff 01 01 03 01]
          narrow: [ff 01 00 03 02, ff 01 01 03 02]

  - camera: Razer Kiyo Pro Ultra
    usb: 1532:0e08
    guid: 23e49ed0-1178-4f31-ae52-d2fb8a8d3b48
    controls:
      kiyo_pro_ultra_noise_reduction_3d:
        selector: 0x01
        length: 8
        prefix: c0 0e 01
        values: { off: 0, on: 1 }
      kiyo_pro_ultra_noise_reduction_2d:
        selector: 0x01
        length: 8
        prefix: c0 0e 02
        values: { off: 0, on: 1 }
      kiyo_pro_ultra_mirror:
        selector: 0x01
        length: 8
        prefix: c0 0e 03
        values: { off: 0, on: 1 }
      kiyo_pro_ultra_metering:
        selector: 0x01
        length: 8
        prefix: c0 0e 04
        values: { average: 0, center: 1, face: 5 }
      kiyo_pro_ultra_exposure_compensation:
        description: in tenths of a stop; 30 is none
        selector: 0x01
        length: 8
        prefix: c0 0e 05
        min: 0
        max: 60
      kiyo_pro_ultra_iso:
        selector: 0x01
        length: 8
        prefix: c0 09 01
        values: { 100: 1, 200: 2, 400: 3, 800: 4, 1600: 5, 3200: 6, 6400: 7 }
      kiyo_pro_ultra_shutter:
        description: in microseconds
        selector: 0x01
        length: 8
        prefix: c0 09 05 00
        size: 3
        big_endian: true
        min: 500
        max: 100000
      kiyo_pro_ultra_focus_mode:
        description: the focus mode and the lighting, which are one command
        selector: 0x01
        length: 8
        commands:
          standard: c0 0a 01 00 00 00 00 00
          face: c0 0a 01 01 00 00 00 00
          standard_stylized: c0 0a 01 00 00 00 00 01
          face_stylized: c0 0a 01 01 00 00 00 01
      kiyo_pro_ultra_af_mode:
        selector: 0x01
        length: 8
        prefix: ff 06
        values: { responsive: 0, passive: 1 }
