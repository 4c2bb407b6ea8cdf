// The log by which tests judge what reached the camera.
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

#include "usbcam.h"

static FILE *file;

bool log_open(const char *path) {
  file = fopen(path, "a");
  if (!file) perror(path);
  return file != NULL;
}

void log_line(const char *format, ...) {
  if (!file) return;
  va_list arguments;
  va_start(arguments, format);
  vfprintf(file, format, arguments);
  va_end(arguments);
  fputc('\n', file);
}

void log_flush(void) {
  if (file) fflush(file);
}

double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_REALTIME, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}
