// The vendors' extension units.
#include "usbcam.h"

const char vendor_usage[] =
    "  -x, --units=UNITS  the extension units: logitech (field of view and LED), razer (which Dell\n"
    "                     shares) or none. The default is razer for those two ids, else logitech\n";

enum { CLASS = 0x24, VC_EXTENSION_UNIT = 6 };
enum { RAZER = 6, LOGITECH_VIEW = 10, LOGITECH_PERIPHERAL = 11 };

#define LOGITECH_VIEW_GUID GUID(0x49e40215, 0xf434, 0x47fe, 0xb1, 0x58, 0x0e, 0x88, 0x50, 0x23, 0xe5, 0x1b)
#define LOGITECH_PERIPHERAL_GUID GUID(0xffe52d21, 0x8030, 0x4e2c, 0x82, 0xd9, 0xf5, 0x87, 0xd0, 0x05, 0x40, 0xbd)
#define RAZER_GUID GUID(0x23e49ed0, 0x1178, 0x4f31, 0xae, 0x52, 0xd2, 0xfb, 0x8a, 0x8d, 0x3b, 0x48)

// Each unit has one control.
static struct extension {
  const char *family, *name;
  int unit;
  uint8_t guid[16];
  int selector, size, max, def;
  int32_t value[2];
} extensions[] = {
    {"logitech", "field_of_view", LOGITECH_VIEW, {LOGITECH_VIEW_GUID}, 0x05, 1, 2, 0},
    {"logitech", "led", LOGITECH_PERIPHERAL, {LOGITECH_PERIPHERAL_GUID}, 0x09, 5, 0, 0x300},
    {"razer", "command", RAZER, {RAZER_GUID}, 0x01, 8},
};
#define EACH_FITTED(e) \
  for (struct extension *e = extensions; e < extensions + COUNT(extensions); e++) \
    if (is(e->family, family()))

static const char *chosen_family;

static bool has_id(int vendor, int product) { return options.vendor == vendor && options.product == product; }

static const char *family(void) {
  if (chosen_family) return chosen_family;
  return has_id(0x1532, 0x0e05) || has_id(0x413c, 0xc015) ? "razer" : "logitech";
}

bool vendor_option(const char *name, const char *value) {
  if (!is(name, "units")) return false;
  chosen_family = value;
  return is(value, "logitech") || is(value, "razer") || is(value, "none");
}

uint8_t *vendor_descriptors(uint8_t *end, int *last_unit) {
  EACH_FITTED(e) {
    uint8_t body[] = {CLASS, VC_EXTENSION_UNIT, e->unit, [19] = 1, 1, *last_unit, 2, U16(1 << (e->selector - 1)), 0};
    memcpy(body + 3, e->guid, sizeof e->guid);
    end = append(end, body, sizeof body);
    *last_unit = e->unit;
  }
  return end;
}

static int write_extension(struct extension *e, const uint8_t *data) {
  int32_t value[2] = {0, 0};
  memcpy(value, data, e->size);
  if (e->max && (value[0] < 0 || value[0] > e->max)) return refuse(OUT_OF_RANGE);
  // The Razer unit takes commands, and does not tell its state.
  if (e->unit != RAZER) memcpy(e->value, value, sizeof value);
  return e->size;
}

static int answer(struct extension *e, int request, uint8_t *data) {
  switch (request) {
    case SET_CUR: return write_extension(e, data);
    case GET_CUR: return reply(data, e->value, e->size);
    case GET_MIN: return reply(data, (int32_t[]){0, 0}, e->size);
    case GET_MAX: return reply(data, (int32_t[]){e->max, 0}, e->size);
    case GET_RES: return reply(data, (int32_t[]){e->max > 0, 0}, e->size);
    case GET_DEF: return reply(data, (int32_t[]){e->def, 0}, e->size);
    case GET_LEN: return reply(data, (uint8_t[]){U16(e->size)}, 2);
    case GET_INFO: return reply(data, (uint8_t[]){INFO_GET_AND_SET}, 1);
    default: return refuse(INVALID_CONTROL);
  }
}

int vendor_request(int request, int unit, int selector, uint8_t *data) {
  EACH_FITTED(e) {
    if (e->unit == unit && e->selector == selector) return answer(e, request, data);
  }
  return refuse(INVALID_CONTROL);
}

bool vendor_logs_bytes(int unit) { return unit == RAZER; }

void vendor_forget(void) {
  EACH_FITTED(e) memcpy(e->value, (int32_t[]){e->def, 0}, sizeof e->value);
}

void vendor_log_settings(void) {
  EACH_FITTED(e) {
    if (e->unit != RAZER) log_line("HOLDS %s %d", e->name, e->value[0]);
  }
}
