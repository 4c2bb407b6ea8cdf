// What the camera looks at.
#include "usbcam.h"

const char scene_usage[] = "";

bool scene_option(const char *name, const char *value) { return false; }

int scene_reported_value(const char *control, int value) { return value; }
