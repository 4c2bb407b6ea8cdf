// What the camera says it is: its USB and UVC 1.0 descriptors.
#include "scene.h"

enum { DEVICE = 1, CONFIGURATION = 2, STRING = 3, INTERFACE = 4, ENDPOINT = 5, ASSOCIATION = 11, CLASS = 0x24 };
enum { VC_HEADER = 1, VC_INPUT_TERMINAL, VC_OUTPUT_TERMINAL, VC_PROCESSING_UNIT = 5 };
enum { VS_HEADER = 1, VS_FORMAT_UNCOMPRESSED = 4, VS_FRAME_UNCOMPRESSED, VS_FORMAT_MJPEG, VS_FRAME_MJPEG };
enum { VIDEO = 14, BULK = 2, VIDEO_ENDPOINT = 0x81 };

#define YUY2_GUID GUID(0x32595559, 0x0000, 0x0010, 0x80, 0x00, 0x00, 0xaa, 0x00, 0x38, 0x9b, 0x71)

uint8_t *append(uint8_t *end, const uint8_t *body, int size) {
  end[0] = size + 1;
  return end + 1 + reply(end + 1, body, size);
}

// Fills in a header's wTotalLength, once all that it covers is written.
static void set_total(uint8_t *header, int offset, const uint8_t *end) {
  int total = end - header;
  reply(header + offset, (uint8_t[]){U16(total)}, 2);
}

static uint8_t *control_interface(uint8_t *end) {
  int camera = control_bitmap(CAMERA), last_unit = PROCESSING;
  end = APPEND(end, INTERFACE, 0, 0, 0, VIDEO, 1, 0, 0);
  uint8_t *header = end;
  end = APPEND(end, CLASS, VC_HEADER, U16(0x100), U16(0), U32(30000000), 1, 1);
  end = APPEND(end, CLASS, VC_INPUT_TERMINAL, CAMERA, U16(0x201), 0, 0, U16(0), U16(0), U16(0), 3, U16(camera),
               camera >> 16);
  end = APPEND(end, CLASS, VC_PROCESSING_UNIT, PROCESSING, CAMERA, U16(0), 2, U16(control_bitmap(PROCESSING)), 0);
  end = vendor_descriptors(end, &last_unit);
  end = APPEND(end, CLASS, VC_OUTPUT_TERMINAL, OUTPUT, U16(0x101), 0, last_unit, 0);
  set_total(header, 5, end);
  return end;
}

static uint8_t *frames(uint8_t *end, int subtype) {
  int shortest = subtype == VS_FRAME_UNCOMPRESSED && has_slow_yuyv() ? INTERVAL_15_FPS : INTERVAL_30_FPS;
  for (int index = 1; index <= size_count(); index++) {
    struct size size = frame_size(index);
    int bytes = size.width * size.height * 2;
    end = APPEND(end, CLASS, subtype, index, 0, U16(size.width), U16(size.height), U32(bytes * 8 * 15),
                 U32(bytes * 8 * 30), U32(bytes), U32(shortest), 2, U32(shortest), U32(INTERVAL_15_FPS));
  }
  return end;
}

static uint8_t *streaming_interface(uint8_t *end) {
  end = APPEND(end, INTERFACE, 1, 0, 1, VIDEO, 2, 0, 0);
  uint8_t *header = end;
  // The header ends with a byte of capabilities for each format.
  uint8_t body[] = {CLASS, VS_HEADER, format_count(), U16(0), VIDEO_ENDPOINT, 0, OUTPUT, 0, 0, 0, 1, 0, 0};
  end = append(end, body, sizeof body - MJPEG + format_count());
  end = APPEND(end, CLASS, VS_FORMAT_UNCOMPRESSED, YUYV, size_count(), YUY2_GUID, 16, 1, 0, 0, 0, 0);
  end = frames(end, VS_FRAME_UNCOMPRESSED);
  if (options.has_mjpeg) {
    end = APPEND(end, CLASS, VS_FORMAT_MJPEG, MJPEG, size_count(), 0, 1, 0, 0, 0, 0);
    end = frames(end, VS_FRAME_MJPEG);
  }
  set_total(header, 4, end);
  return APPEND(end, ENDPOINT, VIDEO_ENDPOINT, BULK, U16(512), 0);
}

static int device(uint8_t *out) {
  APPEND(out, DEVICE, U16(0x200), 0xef, 2, 1, 64, U16(options.vendor), U16(options.product), U16(0x19), 1, 2,
         options.serial ? 3 : 0, 1);
  return out[0];
}

static int configuration(uint8_t *out) {
  uint8_t *end = APPEND(out, CONFIGURATION, U16(0), 2, 1, 0, 0x80, 250);
  end = APPEND(end, ASSOCIATION, 0, 2, VIDEO, 3, 0, 0);
  end = streaming_interface(control_interface(end));
  set_total(out, 2, end);
  return end - out;
}

static int string(int index, uint8_t *out) {
  const char *strings[] = {NULL, "Test", options.name, options.serial};
  if (index == 0) return APPEND(out, STRING, U16(0x409)) - out;
  if (index >= COUNT(strings) || !strings[index]) return STALL;
  int size = 2;
  for (const char *letter = strings[index]; *letter && size < 254; letter++)
    size += reply(out + size, (uint8_t[]){*letter, 0}, 2);
  reply(out, (uint8_t[]){size, STRING}, 2);
  return size;
}

int descriptor(int type, int index, uint8_t *out) {
  switch (type) {
    case DEVICE: return device(out);
    case CONFIGURATION: return configuration(out);
    case STRING: return string(index, out);
    default: return STALL;
  }
}
