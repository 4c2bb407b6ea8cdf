// The vendors' extension units. The layouts are from other projects' notes, not recorded from hardware.
#include <stdio.h>
#include <stdlib.h>

#include "usbcam.h"

const char vendor_usage[] =
    "  -x, --units=UNITS  the extension units: logitech, razer (which Dell shares), anker, facecam,\n"
    "                     elgato, obsbot, insta360 or none. The default goes by the USB id, and is\n"
    "                     else logitech. Each write to one is logged as 'PAYLOAD name HEX'\n"
    "  --unit-length=N    give every control of those units this length\n"
    "  --units-late=N     answer 'not ready' to the first N requests to those units\n";

enum { CLASS = 0x24, VC_EXTENSION_UNIT = 6, LONGEST = 60 };

// They differ from one family to the next, so that an address in the log means one control.
enum { RAZER = 6, LOGITECH_VIEW = 10, LOGITECH_PERIPHERAL, ANKER, FACECAM, ELGATO_IMAGE, ELGATO_DEVICE, OBSBOT, INSTA360 };

static const struct extension_unit {
  const char *family;
  int id;
  uint8_t guid[16];
} units[] = {
    {"logitech", LOGITECH_VIEW, {GUID(0x49e40215, 0xf434, 0x47fe, 0xb1, 0x58, 0x0e, 0x88, 0x50, 0x23, 0xe5, 0x1b)}},
    {"logitech", LOGITECH_PERIPHERAL, {GUID(0xffe52d21, 0x8030, 0x4e2c, 0x82, 0xd9, 0xf5, 0x87, 0xd0, 0x05, 0x40, 0xbd)}},
    {"razer", RAZER, {GUID(0x23e49ed0, 0x1178, 0x4f31, 0xae, 0x52, 0xd2, 0xfb, 0x8a, 0x8d, 0x3b, 0x48)}},
    {"anker", ANKER, {GUID(0x41769ea2, 0x04de, 0xe347, 0x8b, 0x2b, 0xf4, 0x34, 0x1a, 0xff, 0x00, 0x3b)}},
    {"facecam", FACECAM, {GUID(0xa8e5782b, 0x36e6, 0x4fa1, 0x87, 0xf8, 0x83, 0xe3, 0x2b, 0x32, 0x31, 0x24)}},
    {"elgato", ELGATO_IMAGE, {GUID(0x23e49ed0, 0x1178, 0x4f31, 0xae, 0x52, 0xd2, 0xfb, 0x8a, 0x8d, 0x30, 0x01)}},
    {"elgato", ELGATO_DEVICE, {GUID(0x2c49d16a, 0x32b8, 0x4485, 0x3e, 0xa8, 0x64, 0x3a, 0x15, 0x23, 0x60, 0x02)}},
    {"obsbot", OBSBOT, {GUID(0x9a1e7291, 0x6843, 0x4683, 0x6d, 0x92, 0x39, 0xbc, 0x79, 0x06, 0xee, 0x49)}},
    {"insta360", INSTA360, {GUID(0xfaf1672d, 0xb71b, 0x4793, 0x8c, 0x91, 0x7b, 0x1c, 0x9b, 0x7f, 0x95, 0xf8)}},
};

enum behaviour {
  KEEPS,            // a read gives what was written
  TAKES_COMMANDS,   // and does not tell its state
  HAS_STATUS,       // it takes a tag, a length and a value, and a read gives a block of another layout
  SETTLES_SLOWLY,   // it reads as ff for a while after a write
  NEEDS_MANUAL,     // it can be written only under manual exposure
  DANGER,           // any request is logged as 'DANGER name'
};

static struct extension {
  const char *name;
  int unit, selector, size;
  enum behaviour behaviour;
  int max, def;
  uint8_t value[LONGEST];
  double written_at;
} extensions[] = {
    {"field_of_view", LOGITECH_VIEW, 0x05, 1, .max = 2},
    {"led", LOGITECH_PERIPHERAL, 0x09, 5, .def = 0x300},
    {"command", RAZER, 0x01, 8, TAKES_COMMANDS},
    {"update", ANKER, 0x0d, 1, DANGER},
    {"view", ANKER, 0x10, 60, .def = 0x4e0100},
    {"metering", FACECAM, 0x08, 1, .def = 1},
    {"noise_reduction", FACECAM, 0x12, 1},
    {"service_mode", FACECAM, 0x13, 1, DANGER},
    {"shutter", FACECAM, 0x14, 4, NEEDS_MANUAL, .def = 100},
    {"tint", ELGATO_IMAGE, 0x12, 2},
    {"hdr", ELGATO_IMAGE, 0x15, 1, SETTLES_SLOWLY},
    {"noise_reduction_2d", ELGATO_DEVICE, 0x03, 1},
    {"save", ELGATO_DEVICE, 0x07, 1, DANGER},
    {"noise_reduction_3d", ELGATO_DEVICE, 0x14, 1},
    {"upgrade", OBSBOT, 0x02, 60, DANGER},
    {"status", OBSBOT, 0x06, 60, HAS_STATUS},
    {"noise_cancelling", INSTA360, 0x07, 1},
    {"upgrade", INSTA360, 0x08, 1, DANGER},
    {"exposure_bias", INSTA360, 0x09, 2},
    {"framing", INSTA360, 0x13, 1, .def = 1},
    {"switches", INSTA360, 0x1b, 2, .def = 0x8101},
    {"exposure_mode", INSTA360, 0x1e, 1, .def = 2},
};

#define EACH_UNIT(u) \
  for (const struct extension_unit *u = units; u < units + COUNT(units); u++) \
    if (is(u->family, family()))
#define EACH_IN(u, e) \
  for (struct extension *e = extensions; e < extensions + COUNT(extensions); e++) \
    if (e->unit == u->id)

static const char *chosen_family;
static int requests_until_ready;

static const char *family(void) {
  if (chosen_family) return chosen_family;
  switch (options.vendor) {
    case 0x1532:
    case 0x413c: return "razer";
    case 0x291a: return "anker";
    case 0x0fd9: return options.product == 0x0078 ? "facecam" : "elgato";
    case 0x3564: return "obsbot";
    case 0x2e1a: return "insta360";
    default: return "logitech";
  }
}

bool vendor_option(const char *name, const char *value) {
  if (is(name, "units-late")) return (requests_until_ready = atoi(value)) > 0;
  if (is(name, "unit-length")) {
    for (int i = 0; i < COUNT(extensions); i++) extensions[i].size = atoi(value);
    return atoi(value) > 0 && atoi(value) <= LONGEST;
  }
  if (!is(name, "units")) return false;
  chosen_family = value;
  EACH_UNIT(u) return true;
  return is(value, "none");
}

uint8_t *vendor_descriptors(uint8_t *end, int *last_unit) {
  EACH_UNIT(u) {
    int count = 0, bitmap = 0;
    EACH_IN(u, e) count++, bitmap |= 1 << (e->selector - 1);
    uint8_t body[] = {CLASS, VC_EXTENSION_UNIT, u->id, [19] = count, 1, *last_unit, 4, U32(bitmap), 0};
    memcpy(body + 3, u->guid, sizeof u->guid);
    end = append(end, body, sizeof body);
    *last_unit = u->id;
  }
  return end;
}

static int32_t number_in(const struct extension *e, const uint8_t *bytes) {
  int32_t number = 0;
  memcpy(&number, bytes, e->size < 4 ? e->size : 4);
  return number;
}

static int reply_number(const struct extension *e, uint8_t *data, int32_t number) {
  return reply(data, (uint8_t[LONGEST]){U32(number)}, e->size);
}

static int update_status(struct extension *e, const uint8_t *command) {
  enum { HDR = 0x01, FACE_EXPOSURE = 0x03, VIEW = 0x04, TRACKING = 0x16 };
  if (command[1] != (command[0] == TRACKING ? 2 : 1)) return refuse(OUT_OF_RANGE);
  switch (command[0]) {
    case HDR: e->value[0x06] = command[2] ? 0x40 : 0; break;
    case FACE_EXPOSURE: e->value[0x07] = command[2]; break;
    case VIEW: e->value[0x11] = command[2]; break;
    case TRACKING: e->value[0x18] = command[2], e->value[0x1c] = command[3]; break;
    default: return refuse(OUT_OF_RANGE);
  }
  return e->size;
}

static int write_extension(struct extension *e, const uint8_t *data) {
  enum { MANUAL_EXPOSURE = 1 };
  char hex[2 * LONGEST + 1];
  for (int i = 0; i < e->size; i++) sprintf(hex + 2 * i, "%02x", data[i]);
  log_line("PAYLOAD %s %s", e->name, hex);
  if (e->max && number_in(e, data) > e->max) return refuse(OUT_OF_RANGE);
  if (e->behaviour == NEEDS_MANUAL && sensor_value("auto_exposure") != MANUAL_EXPOSURE) return refuse(WRONG_STATE);
  if (e->behaviour == HAS_STATUS) return update_status(e, data);
  if (e->behaviour != TAKES_COMMANDS) memcpy(e->value, data, e->size);
  e->written_at = now();
  return e->size;
}

static int answer(struct extension *e, int request, uint8_t *data) {
  if (e->behaviour == DANGER) log_line("DANGER %s", e->name);
  if (requests_until_ready > 0 && requests_until_ready--) return refuse(NOT_READY);
  bool is_busy = e->behaviour == SETTLES_SLOWLY && now() - e->written_at < 0.6;
  switch (request) {
    case SET_CUR: return write_extension(e, data);
    case GET_CUR: return is_busy ? reply_number(e, data, 0xff) : reply(data, e->value, e->size);
    case GET_MIN: return reply_number(e, data, 0);
    case GET_MAX: return reply_number(e, data, e->max);
    case GET_RES: return reply_number(e, data, e->max > 0);
    case GET_DEF: return reply_number(e, data, e->def);
    case GET_LEN: return reply(data, (uint8_t[]){U16(e->size)}, 2);
    case GET_INFO: return reply(data, (uint8_t[]){INFO_GET_AND_SET}, 1);
    default: return refuse(INVALID_CONTROL);
  }
}

int vendor_request(int request, int unit, int selector, uint8_t *data) {
  EACH_UNIT(u) EACH_IN(u, e) {
    if (e->unit == unit && e->selector == selector) return answer(e, request, data);
  }
  return refuse(INVALID_CONTROL);
}

bool vendor_logs_bytes(int unit) { return unit == RAZER; }

void vendor_forget(void) {
  EACH_UNIT(u) EACH_IN(u, e) reply_number(e, e->value, e->def);
}

void vendor_log_settings(void) {
  EACH_UNIT(u) EACH_IN(u, e) {
    if (e->behaviour == KEEPS) log_line("HOLDS %s %d", e->name, number_in(e, e->value));
  }
}
