// The scene as YUYV: patches of a tan wall, with a pattern of checks on them. An emulated processor
// draws it 30 times a second, so each colour is worked out once, and the noise is drawn from a table.
#include <math.h>
#include <stdlib.h>

#include "scene.h"

enum { COLUMNS = 4, ROWS = 3, CHECK = 8, NOISE_SAMPLES = 1 << 16, ONE = 256 };

static const double wall[3] = {1.25, 1, 0.6};
static const double reflectances[ROWS][COLUMNS] = {{.22, .30, .16, .25}, {.12, .20, .27, .18}, {.08, .15, .10, .21}};

struct yuv {
  int y, u, v;  // in 256ths of a step
};

static double encoded(double light) {
  return light >= 1 ? 1 : light < 0.018 ? 4.5 * light : 1.099 * pow(light, 0.45) - 0.099;
}

static struct yuv colour_of(double light, struct optics optics) {
  double red = encoded(light * wall[0] * optics.red), blue = encoded(light * wall[2] * optics.blue);
  double luma = 0.299 * red + 0.587 * encoded(light * wall[1]) + 0.114 * blue;
  return (struct yuv){ONE * (16.5 + 219 * luma), ONE * (128.5 + 224 * (blue - luma) / 1.772),
                      ONE * (128.5 + 224 * (red - luma) / 1.402)};
}

// With a standard deviation of 256.
static const int16_t *noise_from_anywhere(void) {
  static int16_t table[2 * NOISE_SAMPLES];
  static bool is_filled;
  for (int i = 0; !is_filled && i < COUNT(table); i++) table[i] = rand() % 512 + rand() % 512 + rand() % 512 - 766;
  is_filled = true;
  return table + rand() % NOISE_SAMPLES;
}

static inline uint8_t sample(int value, int noise, int strength) {
  int step = (value * ONE + noise * strength) >> 16;
  return step < 0 ? 0 : step > 255 ? 255 : step;
}

void draw_scene(uint8_t *out, struct size size, struct optics optics) {
  struct yuv colours[ROWS][COLUMNS][2];
  for (int row = 0; row < ROWS; row++) {
    for (int column = 0; column < COLUMNS; column++) {
      double light = optics.light * (optics.has_window && column == 0 ? 20 : reflectances[row][column]);
      colours[row][column][0] = colour_of(light * (1 - optics.detail), optics);
      colours[row][column][1] = colour_of(light * (1 + optics.detail), optics);
    }
  }
  int strength = ONE * optics.noise * sqrt(optics.gain);
  for (int y = 0; y < size.height; y++) {
    const int16_t *noise = noise_from_anywhere();
    for (int x = 0; x < size.width; x += CHECK) {
      struct yuv c = colours[y * ROWS / size.height][x * COLUMNS / size.width][(x / CHECK + y / CHECK) % 2];
      for (int pair = 0; pair < CHECK / 2; pair++) {
        *out++ = sample(c.y, *noise++, strength);
        *out++ = sample(c.u, *noise++, strength);
        *out++ = sample(c.y, *noise++, strength);
        *out++ = sample(c.v, *noise++, strength);
      }
    }
  }
}
