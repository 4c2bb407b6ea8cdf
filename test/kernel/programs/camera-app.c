// An application that keeps one handle on a camera, and does nothing but what its standard input says.
// v4l2-ctl cannot stand in: it lists every control first, and frees its buffers between two streams.
//
//   camera-app NODE
//
// A line is `start`, `stop`, `restart` or `set CONTROL_ID VALUE`. It prints "ok" when it has opened the
// node, and after each line: for a stream, at the first frame.
#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

enum { BUFFERS = 4 };

static int camera, type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
static bool has_buffers, is_streaming;

#define CALL(request, argument) check(ioctl(camera, request, argument), #request)

static int check(int result, const char *what) {
  if (result >= 0) return result;
  perror(what);
  exit(1);
}

static void take_frame(void) {
  struct v4l2_buffer buffer = {.type = type, .memory = V4L2_MEMORY_MMAP};
  CALL(VIDIOC_DQBUF, &buffer);
  CALL(VIDIOC_QBUF, &buffer);
}

static void start(void) {
  struct v4l2_requestbuffers request = {.count = BUFFERS, .type = type, .memory = V4L2_MEMORY_MMAP};
  if (!has_buffers) CALL(VIDIOC_REQBUFS, &request);
  has_buffers = true;
  for (int index = 0; index < BUFFERS; index++)
    CALL(VIDIOC_QBUF, (&(struct v4l2_buffer){.index = index, .type = type, .memory = V4L2_MEMORY_MMAP}));
  CALL(VIDIOC_STREAMON, &type);
  is_streaming = true;
  take_frame();
}

static void stop(void) {
  CALL(VIDIOC_STREAMOFF, &type);
  is_streaming = false;
}

static void obey(const char *line) {
  struct v4l2_control control;
  if (strcmp(line, "start\n") == 0) start();
  else if (strcmp(line, "stop\n") == 0) stop();
  else if (strcmp(line, "restart\n") == 0) stop(), start();
  else if (sscanf(line, "set %u %d", &control.id, &control.value) == 2) CALL(VIDIOC_S_CTRL, &control);
  else check(-(errno = EINVAL), line);
}

int main(int argc, char **argv) {
  if (argc != 2) return fputs("usage: camera-app NODE\n", stderr), 2;
  // poll() does not see a line that stdio has read ahead.
  setbuf(stdin, NULL);
  setlinebuf(stdout);
  camera = check(open(argv[1], O_RDWR), argv[1]);
  puts("ok");
  struct pollfd inputs[] = {{.fd = 0, .events = POLLIN}, {.fd = camera, .events = POLLIN}};
  for (char line[64]; check(poll(inputs, is_streaming ? 2 : 1, -1), "poll");) {
    if (!inputs[0].revents) take_frame();
    else if (!fgets(line, sizeof line, stdin)) break;
    else obey(line), puts("ok");
  }
  return 0;
}
