// The stream: the scene, or grey frames at the camera's brightness, which show whether a setting took.
#include "scene.h"

enum { COMMIT_SELECTOR = 2, HEADER_BYTES = 2, END_OF_HEADER = 0x80, END_OF_FRAME = 0x02 };
enum { FRAME_PAUSE_MS = 30, NEUTRAL_CHROMA = 128 };

static const struct size sizes[] = {{160, 120}, {320, 240}};

// UVC 1.0's probe and commit block.
struct __attribute__((packed)) settings {
  uint16_t hint;
  uint8_t format, frame;
  uint32_t interval;
  uint8_t unused[10];
  uint32_t max_frame_bytes, max_payload_bytes;
};

static struct settings probed = {.format = YUYV, .frame = 1, .interval = INTERVAL_30_FPS}, committed;

// One frame with its header, and how much of it the host has taken.
static uint8_t payload[HEADER_BYTES + 320 * 240 * 2];
static int payload_bytes, sent_bytes;
static double paused_at, exposed_at;

int format_count(void) { return options.has_mjpeg ? MJPEG : YUYV; }

int size_count(void) { return options.has_mjpeg ? COUNT(sizes) : 1; }

struct size frame_size(int frame_index) { return sizes[frame_index - 1]; }

static int yuyv_bytes(struct size size) { return size.width * size.height * 2; }

static int index_or_first(int index, int count) { return index >= 1 && index <= count ? index : 1; }

int stream_request(int request, int selector, uint8_t *data) {
  if (request != SET_CUR) {
    probed.max_frame_bytes = yuyv_bytes(frame_size(probed.frame));
    probed.max_payload_bytes = HEADER_BYTES + probed.max_frame_bytes;
    return reply(data, &probed, sizeof probed);
  }
  const struct settings *wanted = (const struct settings *)data;
  probed.format = index_or_first(wanted->format, format_count());
  probed.frame = index_or_first(wanted->frame, size_count());
  probed.interval = wanted->interval;
  if (selector == COMMIT_SELECTOR) {
    committed = probed;
    sent_bytes = payload_bytes = 0;
    paused_at = now();
    on_stream_start();
  }
  return sizeof probed;
}

static void draw_grey(uint8_t *out, struct size size, int luma) {
  for (int i = 0; i < yuyv_bytes(size); i += 2) {
    out[i] = luma;
    out[i + 1] = NEUTRAL_CHROMA;
  }
}

static void expose_frame(void) {
  static int frame_id;
  struct size size = frame_size(committed.frame);
  uint8_t *picture = payload + HEADER_BYTES;
  payload[0] = HEADER_BYTES;
  payload[1] = END_OF_HEADER | END_OF_FRAME | frame_id;
  frame_id ^= 1;
  on_frame();
  static uint8_t to_encode[sizeof payload];
  uint8_t *yuyv = committed.format == MJPEG ? to_encode : picture;
  exposed_at = now();
  if (has_scene()) draw_scene(yuyv, size, advance_scene(committed.interval));
  else draw_grey(yuyv, size, sensor_value("brightness"));
  payload_bytes = HEADER_BYTES + (committed.format == MJPEG ? blocky_jpeg(picture, yuyv, size) : yuyv_bytes(size));
  sent_bytes = 0;
}

int ms_until_video(void) {
  // A scene keeps to the frame rate, however long a frame takes to send.
  double pause = has_scene() ? scene_frame_ms(committed.interval) - 1 : FRAME_PAUSE_MS;
  double left = pause - 1000 * (now() - (has_scene() ? exposed_at : paused_at));
  return sent_bytes == payload_bytes && left > 0 && left <= pause ? (int)left + 1 : 0;
}

int video_payload(uint8_t *data, int room) {
  if (sent_bytes == payload_bytes) expose_frame();
  int left = payload_bytes - sent_bytes;
  int size = reply(data, payload + sent_bytes, left < room ? left : room);
  sent_bytes += size;
  paused_at = now();
  return size;
}
