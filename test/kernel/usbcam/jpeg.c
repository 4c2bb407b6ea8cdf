// A baseline JPEG in a webcam's 4:2:2 sampling. Every block is flat, in the colour of its first
// pixel, so it is one DC difference and no more.
#include <stdlib.h>

#include "scene.h"

#define BIG16(x) (x) >> 8, (x) & 0xff
#define SEGMENT(end, marker, ...) segment(end, marker, (uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}))

enum marker { FRAME = 0xc0, HUFFMAN_TABLE = 0xc4, START = 0xd8, END, SCAN, QUANTISATION_TABLE };
enum { MCU_WIDTH = 16, MCU_HEIGHT = 8, BLOCKS_PER_MCU = 4, CATEGORY_BITS = 4 };

struct bit_writer {
  uint8_t *end;
  int byte, count;
};

static uint8_t *segment(uint8_t *end, enum marker marker, const uint8_t *body, int size) {
  end += reply(end, (uint8_t[]){0xff, marker, BIG16(size + 2)}, 4);
  return end + reply(end, body, size);
}

static void put_bits(struct bit_writer *writer, int bits, int count) {
  while (count-- > 0) {
    writer->byte = writer->byte << 1 | (bits >> count & 1);
    if (++writer->count < 8) continue;
    *writer->end++ = writer->byte;
    if (writer->byte == 0xff) *writer->end++ = 0;  // or it would read as a marker
    writer->byte = writer->count = 0;
  }
}

static void put_flat_block(struct bit_writer *writer, int difference) {
  int category = 0;
  while (abs(difference) >> category) category++;
  put_bits(writer, category, CATEGORY_BITS);
  put_bits(writer, difference < 0 ? difference + (1 << category) - 1 : difference, category);
  put_bits(writer, 0, 1);  // end of block
}

int blocky_jpeg(uint8_t *out, const uint8_t *yuyv, struct size size) {
  int width = size.width, height = size.height;
  // A divisor of 8 cancels the transform's gain: a block's DC is then its level less 128.
  uint8_t quantisation[65] = {0};
  memset(quantisation + 1, 8, 64);
  uint8_t *end = out + reply(out, (uint8_t[]){0xff, START}, 2);
  end = segment(end, QUANTISATION_TABLE, quantisation, sizeof quantisation);
  end = SEGMENT(end, FRAME, 8, BIG16(height), BIG16(width), 3, 1, 0x21, 0, 2, 0x11, 0, 3, 0x11, 0);
  // A DC category's code is its own number, and the only AC code is the end of a block.
  end = SEGMENT(end, HUFFMAN_TABLE, 0x00, [CATEGORY_BITS] = 9, [17] = 0, 1, 2, 3, 4, 5, 6, 7, 8);
  end = SEGMENT(end, HUFFMAN_TABLE, 0x10, 1, [17] = 0);
  end = SEGMENT(end, SCAN, 3, 1, 0, 2, 0, 3, 0, 0, 63, 0);

  struct bit_writer writer = {end};
  static const int components[BLOCKS_PER_MCU] = {0, 0, 1, 2}, offsets[BLOCKS_PER_MCU] = {0, 16, 1, 3};
  int last[3] = {128, 128, 128};
  for (int y = 0; y < height; y += MCU_HEIGHT) {
    for (int x = 0; x < width; x += MCU_WIDTH) {
      for (int block = 0; block < BLOCKS_PER_MCU; block++) {
        int value = yuyv[2 * (y * width + x) + offsets[block]];
        put_flat_block(&writer, value - last[components[block]]);
        last[components[block]] = value;
      }
    }
  }
  while (writer.count) put_bits(&writer, 1, 1);
  return writer.end + reply(writer.end, (uint8_t[]){0xff, END}, 2) - out;
}
