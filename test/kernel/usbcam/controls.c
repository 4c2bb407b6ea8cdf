// The firmware: the camera's controls, and the faults that the options ask for.
#include <stdio.h>
#include <unistd.h>

#include "usbcam.h"

enum { ERROR_CODE_SELECTOR = 0x02, LONGEST_MENU = 2 };

struct control {
  const char *name;
  int unit, selector;
  int bit;  // its place in the unit's bitmap
  int size, min, max, res, def;
  int auto_selector, manual_value;  // writable only while that control has that value
  bool is_motorised;
  int32_t value[2];  // pan and tilt share one 8-byte control
  int32_t moved_from[2];
  double moved_at;
  bool is_lost_by_sensor;  // which then has the default, whatever `value` says
};

static struct control controls[] = {
    // UVC's mode bit: 1 is manual, 8 is aperture priority.
    {"auto_exposure", CAMERA, 0x02, 1, 1, 0, 0, 9, 8},
    {"exposure_dynamic_framerate", CAMERA, 0x03, 2, 1, 0, 1, 1, 0},
    {"exposure_time_absolute", CAMERA, 0x04, 3, 4, 3, 2047, 1, 250, 0x02, 1},
    {"focus_absolute", CAMERA, 0x06, 5, 2, 0, 250, 5, 0, 0x08, 0},
    {"focus_automatic_continuous", CAMERA, 0x08, 17, 1, 0, 1, 1, 1},
    {"zoom_absolute", CAMERA, 0x0b, 9, 2, 100, 500, 1, 100, .is_motorised = true},
    {"pan_tilt_absolute", CAMERA, 0x0d, 11, 8, -36000, 36000, 3600, 0, .is_motorised = true},
    {"backlight_compensation", PROCESSING, 0x01, 8, 2, 0, 1, 1, 0},
    {"brightness", PROCESSING, 0x02, 0, 2, 0, 255, 1, 128},
    {"contrast", PROCESSING, 0x03, 1, 2, 0, 255, 1, 128},
    {"gain", PROCESSING, 0x04, 9, 2, 0, 255, 1, 0},
    {"power_line_frequency", PROCESSING, 0x05, 10, 1, 0, 2, 1, 2},
    {"saturation", PROCESSING, 0x07, 3, 2, 0, 255, 1, 128},
    {"sharpness", PROCESSING, 0x08, 4, 2, 0, 255, 1, 128},
    {"white_balance_temperature", PROCESSING, 0x0a, 6, 2, 2000, 6500, 1, 4000, 0x0b, 0},
    {"white_balance_automatic", PROCESSING, 0x0b, 12, 1, 0, 1, 1, 1},
};
#define EACH(c) for (struct control *c = controls; c < controls + COUNT(controls); c++)

static int last_error;
static bool is_hung;

static bool is_named(const struct control *c, const char *name) { return is(name, c->name); }

static bool is_fitted(const struct control *c) { return !is_named(c, options.missing_control); }

static struct control *find(int unit, int selector) {
  EACH(c) if (c->unit == unit && c->selector == selector && is_fitted(c)) return c;
  return NULL;
}

static struct control *named(const char *name) {
  EACH(c) if (is_named(c, name)) return c;
  return NULL;
}

static bool is_slow(const struct control *c) { return c->is_motorised && options.motor_ms > 0; }

// Where the control is now: for a motor, part of the way to its value.
static int32_t position(const struct control *c, int axis) {
  double part = is_slow(c) ? (now() - c->moved_at) * 1000 / options.motor_ms : 1;
  if (part >= 1) return c->value[axis];
  return c->moved_from[axis] + (c->value[axis] - c->moved_from[axis]) * part;
}

static int32_t rounded(const struct control *c, struct rounding rounding, int32_t value) {
  return is_named(c, rounding.control) ? value - value % rounding.quantum : value;
}

// What the firmware believes.
static int32_t current(const struct control *c) {
  return is_streaming() ? rounded(c, options.rounding_in_stream, position(c, 0)) : position(c, 0);
}

static bool is_automatic(const struct control *c) {
  const struct control *mode = find(c->unit, c->auto_selector);
  return mode && mode->value[0] != c->manual_value;
}

int refuse(enum request_error error) {
  last_error = error;
  return STALL;
}

static int write_control(struct control *c, const uint8_t *data) {
  int32_t value[2] = {0, 0};
  memcpy(value, data, c->size);
  if (is_automatic(c)) return refuse(WRONG_STATE);
  if (c->unit == PROCESSING && c->selector == options.flaky_selector && options.flaky_count-- > 0)
    return refuse(UNKNOWN);
  if (c->max && (value[0] < c->min || value[0] > c->max)) return refuse(OUT_OF_RANGE);
  value[0] = rounded(c, options.rounding, value[0]);
  if (value[0] != c->value[0]) c->is_lost_by_sensor = false;
  for (int axis = 0; axis < 2; axis++) {
    c->moved_from[axis] = position(c, axis);
    c->value[axis] = value[axis];
  }
  c->moved_at = now();
  return c->size;
}

// The driver caches a value, unless the camera says that it changes by itself. It leaves the event of
// an asynchronous control to the camera's interrupt, and this camera has none.
static int info(const struct control *c) {
  bool changes = c->auto_selector || is_slow(c) || is_named(c, options.rounding.control);
  return INFO_GET_AND_SET | (changes ? INFO_CHANGES_BY_ITSELF : 0) |
         (is_named(c, options.eventless_control) ? INFO_ASYNCHRONOUS : 0);
}

static int answer(int request, int unit, int selector, uint8_t *data) {
  if (unit == INTERFACE_ITSELF && selector == ERROR_CODE_SELECTOR) return reply(data, (uint8_t[]){last_error}, 1);
  if (unit > OUTPUT) return vendor_request(request, unit, selector, data);
  struct control *c = find(unit, selector);
  if (!c) return refuse(INVALID_CONTROL);
  bool asks_range = request == GET_MIN || request == GET_MAX || request == GET_RES || request == GET_DEF;
  if (asks_range && is_named(c, options.rangeless_control)) return refuse(UNKNOWN);
  switch (request) {
    case SET_CUR: return write_control(c, data);
    case GET_CUR: return reply(data, (int32_t[]){scene_reported_value(c->name, current(c)), position(c, 1)}, c->size);
    case GET_MIN: return reply(data, (int32_t[]){c->min, c->min}, c->size);
    case GET_MAX: return reply(data, (int32_t[]){c->max, c->max}, c->size);
    case GET_RES: return reply(data, (int32_t[]){c->res, c->res}, c->size);
    case GET_DEF: return reply(data, (int32_t[]){c->def, c->def}, c->size);
    case GET_LEN: return reply(data, (uint8_t[]){U16(c->size)}, 2);
    case GET_INFO: return reply(data, (uint8_t[]){info(c)}, 1);
    default: return refuse(INVALID_CONTROL);
  }
}

static void log_transfer(int request, int unit, int selector, const uint8_t *data, int size) {
  static const char *reads[] = {"?", "GET_CUR", "GET_MIN", "GET_MAX", "GET_RES", "GET_LEN", "GET_INFO", "GET_DEF"};
  char value[17];
  int32_t number;
  memcpy(&number, data, sizeof number);
  if (!vendor_logs_bytes(unit)) sprintf(value, "%d", number);
  else for (int i = 0; i < 8; i++) sprintf(value + 2 * i, "%02x", data[i]);
  const char *outcome = size == STALL ? "stall" : size == NO_ANSWER ? "hang" : "ok";
  const char *name = request == SET_CUR ? "SET_CUR" : reads[request & 7];
  log_line("%s %d.%02x %s %s %.3f", name, unit, selector, value, outcome, now());
}

int control_request(int request, int unit, int selector, uint8_t *data) {
  if (options.delay_ms) usleep(options.delay_ms * 1000);
  int size = is_hung ? NO_ANSWER : answer(request, unit, selector, data);
  log_transfer(request, unit, selector, data, size);
  return size;
}

bool control_exists(const char *name) { return named(name) != NULL; }

int control_bitmap(int unit) {
  int bits = 0;
  EACH(c) if (c->unit == unit && is_fitted(c)) bits |= 1 << c->bit;
  return bits;
}

int sensor_value(const char *name) {
  const struct control *c = named(name);
  return c->is_lost_by_sensor ? c->def : current(c);
}

void set_control(const char *name, int value) { named(name)->value[0] = value; }

void forget_settings(void) {
  EACH(c) {
    c->value[0] = c->def;
    c->value[1] = 0;
    c->moved_at = 0;
    c->is_lost_by_sensor = false;
  }
  vendor_forget();
}

// Modes, switches and menus are the firmware's own, and so are the motors that aim the camera.
void reset_sensor(void) {
  EACH(c) c->is_lost_by_sensor = c->max > LONGEST_MENU && !c->is_motorised;
}

void log_settings(void) {
  EACH(c) if (is_fitted(c)) log_line("HOLDS %s %d", c->name, sensor_value(c->name));
  vendor_log_settings();
  // A reader can see a part of one write, where that crosses a page.
  log_line("HOLDS");
}

void toggle_hang(void) { is_hung = !is_hung; }
