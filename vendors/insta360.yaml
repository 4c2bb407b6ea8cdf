# yaml-language-server: $schema=../schemas/vendor.schema.json
# The bytes are from csmarshall/link-ctl. Left out are ISO, shutter and tracking speed, whose units or
# ranges are not confirmed, and the mode, whose writes can hang the camera.
extension_units:
  - camera: Insta360 Link and Link 2
    usb: [2e1a:4c01, 2e1a:4c04]
    guid: faf1672d-b71b-4793-8c91-7b1c9b7f95f8
    controls:
      insta360_hdr:
        selector: 0x1b
        length: 2
        bit: 2
      insta360_mirror:
        selector: 0x1b
        length: 2
        bit: 3
      insta360_gesture_zoom:
        selector: 0x1b
        length: 2
        bit: 4
      insta360_exposure_mode:
        selector: 0x1e
        length: 1
        values: { manual: 1, auto: 2 }
      insta360_exposure_bias:
        selector: 0x09
        length: 2
        size: 2
        signed: true
        min: -300
        max: 300
      insta360_framing:
        selector: 0x13
        length: 1
        values: { head: 1, half_body: 2, whole_body: 3 }
      insta360_noise_cancelling:
        description: of the microphone
        selector: 0x07
        length: 1
        values: { off: 0, on: 1 }
