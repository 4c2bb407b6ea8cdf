# yaml-language-server: $schema=../schemas/vendor.schema.json
# The names and bytes are those that cameractrls uses.
extension_units:
  - camera: Logitech Brio family
    usb: [046d:085e, 046d:086b, 046d:0919, 046d:0943, 046d:0944, 046d:0946]
    guid: 49e40215-f434-47fe-b158-0e885023e51b
    controls:
      logitech_brio_fov:
        selector: 0x05
        length: 1
        values: { 90: 0, 78: 1, 65: 2 }

  - camera: Logitech, if it has an LED
    usb: 046d:*
    guid: ffe52d21-8030-4e2c-82d9-f587d00540bd
    controls:
      logitech_led1_mode:
        selector: 0x09
        length: 5
        offset: 1
        values: { off: 0, on: 1, blink: 2, auto: 3 }
      logitech_led1_frequency:
        description: in steps of 0.05 Hz
        selector: 0x09
        length: 5
        offset: 3
        min: 0
        max: 255

  # Older models have the LED here.
  - camera: Logitech, if it has an LED
    usb: 046d:*
    guid: 63610682-5070-49ab-b8cc-b3855e8d221f
    controls:
      logitech_led1_mode:
        selector: 0x01
        length: 3
        values: { off: 0, on: 1, blink: 2, auto: 3 }
      logitech_led1_frequency:
        description: in steps of 0.05 Hz
        selector: 0x01
        length: 3
        offset: 2
        min: 0
        max: 255
