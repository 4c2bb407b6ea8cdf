# yaml-language-server: $schema=../schemas/vendor.schema.json
# The bytes are from CarlosArraiza/obtura (Facecam), nklmilojevic/facecam (MK.2) and
# darkharasho/insta360-link-linux-controller (4K). Left out are the metering of the MK.2 and 4K and the
# MK.2's noise reduction, on which sources disagree, and the MK.2's tint, whose range is not known.
extension_units:
  - camera: Elgato Facecam
    usb: 0fd9:0078
    guid: a8e5782b-36e6-4fa1-87f8-83e32b323124
    controls:
      facecam_metering:
        selector: 0x08
        length: 1
        values: { center: 1, average: 2 }
        # It reads 0 while the exposure is manual.
        busy: [{ offset: 0, byte: 0 }]
      facecam_noise_reduction:
        selector: 0x12
        length: 1
        values: { off: 0, on: 1 }
      facecam_shutter:
        description: in steps of 50 microseconds, with manual exposure
        selector: 0x14
        length: 4
        size: 4
        min: 1
        max: 5000
        inactive_with: exposure_time_absolute

  - camera: Elgato Facecam MK.2 and 4K
    usb: [0fd9:0093, 0fd9:0094, 0fd9:0092]
    guid: 23e49ed0-1178-4f31-ae52-d2fb8a8d3001
    controls:
      facecam_hdr:
        selector: 0x15
        length: 1
        values: { off: 0, on: 1 }
        # For most of a second after a write, or until a stream starts.
        busy: [{ offset: 0, byte: 0xff }]

  - camera: Elgato Facecam 4K
    usb: 0fd9:0092
    guid: 23e49ed0-1178-4f31-ae52-d2fb8a8d3001
    controls:
      facecam_tint:
        selector: 0x12
        length: 2
        size: 2
        signed: true
        min: -300
        max: 300

  - camera: Elgato Facecam 4K
    usb: 0fd9:0092
    guid: 2c49d16a-32b8-4485-3ea8-643a15236002
    controls:
      facecam_noise_reduction_2d:
        selector: 0x03
        length: 1
        min: 0
        max: 100
      facecam_noise_reduction_3d:
        selector: 0x14
        length: 1
        min: 0
        max: 100
