// What the parts of usbcam share. main.c describes the program.
#pragma once
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define COUNT(array) (int)(sizeof(array) / sizeof *(array))
// Little-endian fields, for use in byte arrays.
#define U16(x) (x) & 0xff, (x) >> 8 & 0xff
#define U32(x) U16(x), U16((x) >> 16)
// On the wire the first three groups are little-endian.
#define GUID(a, b, c, ...) U32(a), U16(b), U16(c), __VA_ARGS__
// Appends one descriptor at `end`, after its length.
#define APPEND(end, ...) append(end, (uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}))

// A request's outcome, where it is not a number of bytes.
enum { STALL = -1, NO_ANSWER = -2 };

enum uvc_request { SET_CUR = 0x01, GET_CUR = 0x81, GET_MIN, GET_MAX, GET_RES, GET_LEN, GET_INFO, GET_DEF };
enum request_error { NOT_READY = 1, WRONG_STATE = 2, OUT_OF_RANGE = 4, INVALID_CONTROL = 6, UNKNOWN = 0xff };
enum { INFO_GET_AND_SET = 0x03, INFO_CHANGES_BY_ITSELF = 0x08, INFO_ASYNCHRONOUS = 0x10 };

// The ids of the camera's terminals and units. Higher ones are extension units.
enum unit { INTERFACE_ITSELF = 0, CAMERA = 1, PROCESSING = 2, OUTPUT = 3 };

extern struct options {
  int port, vendor, product;
  const char *name, *serial;
  bool has_mjpeg, logs_frames;
  int delay_ms, motor_ms;
  int flaky_selector, flaky_count;
  const char *rangeless_control, *missing_control, *eventless_control;
  struct rounding {
    const char *control;
    int quantum;
  } rounding, rounding_in_stream;
} options;

static inline int reply(uint8_t *out, const void *data, int size) {
  memcpy(out, data, size);
  return size;
}

static inline bool is(const char *text, const char *wanted) { return text && strcmp(text, wanted) == 0; }

// A part's `*_option` takes `--name=value`, where `value` is "" if there is none. It returns false
// for a bad value, and for a name that is not its own.

// controls.c
bool control_exists(const char *name);
int control_bitmap(int unit);
int control_request(int request, int unit, int selector, uint8_t *data);
int refuse(enum request_error error);
int sensor_value(const char *name);  // what the picture is made with, in UVC's values
void set_control(const char *name, int value);  // as the firmware does by itself
void forget_settings(void);
void reset_sensor(void);
void log_settings(void);
void toggle_hang(void);

// descriptors.c
uint8_t *append(uint8_t *end, const uint8_t *body, int size);
int descriptor(int type, int index, uint8_t *out);

// forgetting.c
extern const char forgetting_usage[];
bool forgetting_option(const char *name, const char *value);
void on_plug(void);
void on_configuration(void);
void on_stream_start(void);
void on_stream_stop(void);
void on_frame(void);
bool is_streaming(void);
int ms_until_forgetting(void);  // -1 if none is due
void forget_if_due(void);

// log.c
bool log_open(const char *path);
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));
void log_flush(void);
double now(void);

// scene.c
extern const char scene_usage[];
bool scene_option(const char *name, const char *value);
int scene_reported_value(const char *control, int value);  // what a read of a control that holds `value` gives

// usbip.c
int usbip_attach(int port);
bool usbip_serve_one(int socket);
int usbip_ms_until_video(void);  // -1 if the host has asked for none
bool usbip_serve_video(int socket);

// vendor.c
extern const char vendor_usage[];
bool vendor_option(const char *name, const char *value);
uint8_t *vendor_descriptors(uint8_t *end, int *last_unit);  // chains its units after `last_unit`, and updates that
int vendor_request(int request, int unit, int selector, uint8_t *data);
bool vendor_logs_bytes(int unit);  // whether the log has a value's 8 bytes in hex, instead of a number
void vendor_forget(void);
void vendor_log_settings(void);

// video.c
enum { YUYV = 1, MJPEG = 2, INTERVAL_30_FPS = 333333, INTERVAL_15_FPS = 666666 };
struct size {
  int width, height;
};
int format_count(void);
int size_count(void);
struct size frame_size(int frame_index);
int stream_request(int request, int selector, uint8_t *data);
int ms_until_video(void);
int video_payload(uint8_t *data, int room);
