// What the files of the scene share.
#pragma once
#include "usbcam.h"

// What the sensor works with in one frame.
struct optics {
  double light;  // exposure times gain times the scene's light; 1 is what the automatic mode aims for
  double gain;
  double red, blue;  // the white balance's factors, which are 1 when it suits the light
  double detail;  // the part of the pattern's contrast that the focus leaves
  double noise;  // the standard deviation at no gain, in steps of eight bits
  bool has_window;
};

// scene.c
bool has_scene(void);
bool has_slow_yuyv(void);
struct optics advance_scene(int interval);  // one frame on; the interval is in 100 ns
double scene_frame_ms(int interval);

// scene-picture.c
void draw_scene(uint8_t *yuyv, struct size size, struct optics optics);

// jpeg.c
int blocky_jpeg(uint8_t *out, const uint8_t *yuyv, struct size size);
