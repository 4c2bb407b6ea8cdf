// The moments at which the firmware loses its settings. The driver is never told.
#include <stdlib.h>

#include "usbcam.h"

const char forgetting_usage[] =
    "  -r, --forget-in-stream[=MS]\n"
    "                     forget every setting when a stream starts, or MS milliseconds into it\n"
    "  --forget-after-plug=MS\n"
    "                     finish booting MS milliseconds after the plug, and forget every setting then\n"
    "  --forget-at-reset  forget every setting when the kernel resets the camera\n"
    "  --sensor-forgets   when a stream starts, the sensor loses each integer setting. The firmware\n"
    "                     remembers it, reports it, and skips a write of the same value\n";

enum { NEVER = -1 };

static int stream_delay_ms = NEVER, plug_delay_ms = NEVER;
static bool forgets_at_reset, sensor_forgets, is_configured, streams;
// When it forgets next, or 0.
static double stream_deadline, plug_deadline;

bool forgetting_option(const char *name, const char *value) {
  if (is(name, "forget-in-stream")) return (stream_delay_ms = atoi(value)) >= 0;
  if (is(name, "forget-after-plug")) return (plug_delay_ms = atoi(value)) > 0;
  if (is(name, "forget-at-reset")) return forgets_at_reset = true;
  if (is(name, "sensor-forgets")) return sensor_forgets = true;
  return false;
}

static double deadline_after(int ms) { return ms == NEVER ? 0 : now() + ms / 1000.0; }

static void forget(void) {
  forget_settings();
  log_line("FORGOT %.3f", now());
}

void on_plug(void) { plug_deadline = deadline_after(plug_delay_ms); }

// USB/IP does not carry a reset, but the kernel configures the device again after each.
void on_configuration(void) {
  if (is_configured && forgets_at_reset) forget();
  is_configured = true;
}

void on_stream_start(void) {
  streams = true;
  log_line("STREAM");
  if (sensor_forgets) reset_sensor();
  if (stream_delay_ms == 0) forget();
  else stream_deadline = deadline_after(stream_delay_ms);
}

void on_stream_stop(void) {
  streams = false;
  stream_deadline = 0;
}

void on_frame(void) {
  if (options.logs_frames) log_line("FRAME %.3f", now());
}

bool is_streaming(void) { return streams; }

static double *next_deadline(void) {
  return !plug_deadline || (stream_deadline && stream_deadline < plug_deadline) ? &stream_deadline : &plug_deadline;
}

int ms_until_forgetting(void) {
  if (!*next_deadline()) return -1;
  double left = *next_deadline() - now();
  return left > 0 ? (int)(1000 * left) + 1 : 0;
}

void forget_if_due(void) {
  if (ms_until_forgetting() != 0) return;
  *next_deadline() = 0;
  forget();
}
