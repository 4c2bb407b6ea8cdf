// What the parts of usbcam share. main.c describes the program.
#pragma once
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define COUNT(array) (int)(sizeof(array) / sizeof *(array))
// Little-endian fields, for use in byte arrays.
#define U16(x) (x) & 0xff, (x) >> 8 & 0xff
#define U32(x) U16(x), U16((x) >> 16)

// A request's outcome, where it is not a number of bytes.
enum { STALL = -1, NO_ANSWER = -2 };

enum uvc_request { SET_CUR = 0x01, GET_CUR = 0x81, GET_MIN, GET_MAX, GET_RES, GET_LEN, GET_INFO, GET_DEF };

// The ids of the camera's terminals and units.
enum unit { CAMERA = 1, PROCESSING = 2, OUTPUT = 3, RAZER = 6, LOGITECH_VIEW = 10, LOGITECH_PERIPHERAL = 11 };

enum extension_units { LOGITECH_UNITS, RAZER_UNITS, NO_UNITS };

extern struct options {
  int port, vendor, product;
  const char *name, *serial;
  enum extension_units extension_units;
  bool has_mjpeg, forgets_at_stream_start, logs_stream_time;
  int delay_ms, motor_ms;
  int flaky_selector, flaky_count;
  const char *quantised_control, *rangeless_control;
  int quantum;
} options;

static inline int reply(uint8_t *out, const void *data, int size) {
  memcpy(out, data, size);
  return size;
}

// controls.c
bool control_exists(const char *name);
int control_bitmap(int unit);
int control_request(int request, int unit, int selector, uint8_t *data);
int current_brightness(void);
void forget_settings(void);
void log_settings(void);
void toggle_hang(void);

// descriptors.c
int descriptor(int type, int index, uint8_t *out);

// jpeg.c
int grey_jpeg(uint8_t *out, int width, int height, int luma);

// log.c
bool log_open(const char *path);
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));
void log_flush(void);
double now(void);

// usbip.c
int usbip_attach(int port);
bool usbip_serve_one(int socket);
int usbip_ms_until_video(void);  // -1 if the host has asked for none
bool usbip_serve_video(int socket);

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
