# yaml-language-server: $schema=../schemas/vendor.schema.json
# The bytes are those that erans/anker-powerconf-c200-linux-tools uses. The other settings of this unit
# are left out, since their lengths or values are not confirmed.
extension_units:
  - camera: Anker PowerConf C200
    usb: 291a:3369
    guid: 41769ea2-04de-e347-8b2b-f4341aff003b
    controls:
      anker_c200_fov:
        selector: 0x10
        length: 60
        prefix: '00 01'
        size: 2
        read_offset: 2
        values: { 65: 65, 78: 78, 95: 95 }
