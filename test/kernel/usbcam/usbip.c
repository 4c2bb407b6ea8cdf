// The cable: USB/IP over a socket pair whose other end belongs to the kernel's vhci-hcd.
#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "usbcam.h"

enum { COMMAND_UNLINK = 2, RETURN_SUBMIT = 3, RETURN_UNLINK = 4, HIGH_SPEED = 3 };
enum { GET_STATUS = 0, CLEAR_FEATURE = 1, GET_DESCRIPTOR = 6, SET_CONFIGURATION = 9 };
enum { TO_ENDPOINT = 0x02, TYPE_MASK = 0x60, TYPE_CLASS = 0x20, STREAMING_INTERFACE = 1 };

struct setup {
  uint8_t type, request, value_low, value_high, index_low, index_high, length[2];
};

// Both headers are 48 bytes, and their numbers are big-endian.
struct command {
  uint32_t kind, sequence, device, to_host, endpoint, flags, length, unused[3];
  struct setup setup;
};

struct response {
  uint32_t kind, sequence, unused[3], status, length, padding[5];
  uint8_t data[1 << 17];
};

int usbip_attach(int port) {
  int sockets[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, sockets) < 0) return -1;
  FILE *attach = fopen("/sys/devices/platform/vhci_hcd.0/attach", "w");
  if (!attach || fprintf(attach, "%d %d 1 %d", port, sockets[0], HIGH_SPEED) < 0 || fclose(attach)) return -1;
  close(sockets[0]);
  return sockets[1];
}

static int setup_request(const struct setup *setup, uint8_t *data) {
  if ((setup->type & TYPE_MASK) != TYPE_CLASS) {
    if (setup->request == GET_DESCRIPTOR) return descriptor(setup->value_high, setup->value_low, data);
    if (setup->request == SET_CONFIGURATION) on_configuration();
    // The driver ends a bulk stream by clearing the endpoint's halt.
    if (setup->request == CLEAR_FEATURE && setup->type == TO_ENDPOINT) on_stream_stop();
    return setup->request == GET_STATUS ? 2 : 0;
  }
  if (setup->index_low == STREAMING_INTERFACE) return stream_request(setup->request, setup->value_high, data);
  return control_request(setup->request, setup->index_high, setup->value_high, data);
}

static bool receive(int socket, void *buffer, int size) {
  return size == 0 || recv(socket, buffer, size, MSG_WAITALL) == size;
}

static struct response response;

static bool respond(int socket, int kind, uint32_t sequence, int status, int length, bool has_data) {
  // Whoever sees the transfer's effect must find it in the log.
  log_flush();
  response.kind = htonl(kind);
  response.sequence = sequence;
  response.status = htonl(status);
  response.length = htonl(length);
  return send(socket, &response, sizeof(struct command) + (has_data ? length : 0), MSG_NOSIGNAL) > 0;
}

// Requests for video wait here for their frame, so that they hold up no control transfer.
static struct command waiting[64];
static int waiting_count;

static bool stop_waiting(uint32_t sequence) {
  for (int i = 0; i < waiting_count; i++) {
    if (waiting[i].sequence != sequence) continue;
    memmove(waiting + i, waiting + i + 1, (--waiting_count - i) * sizeof *waiting);
    return true;
  }
  return false;
}

int usbip_ms_until_video(void) { return waiting_count > 0 ? ms_until_video() : -1; }

bool usbip_serve_video(int socket) {
  struct command command = waiting[0];
  stop_waiting(command.sequence);
  int length = video_payload(response.data, ntohl(command.length));
  return respond(socket, RETURN_SUBMIT, command.sequence, 0, length, true);
}

// Takes one command. False when the host has gone.
bool usbip_serve_one(int socket) {
  struct command command;
  if (!receive(socket, &command, sizeof command)) return false;
  if (ntohl(command.kind) == COMMAND_UNLINK) {
    // An unlink names its victim where a submission has its flags.
    int status = stop_waiting(command.flags) ? -ECONNRESET : 0;
    return respond(socket, RETURN_UNLINK, command.sequence, status, 0, false);
  }
  int room = ntohl(command.length);
  if (room > (int)sizeof response.data || waiting_count == COUNT(waiting)) return false;
  if (command.endpoint) {
    waiting[waiting_count++] = command;
    return true;
  }
  memset(response.data, 0, 64);
  if (!command.to_host && !receive(socket, response.data, room)) return false;
  int size = setup_request(&command.setup, response.data);
  // The host gives up by itself, and then unlinks the transfer.
  if (size == NO_ANSWER) return true;
  int length = size == STALL ? 0 : size < room ? size : room;
  return respond(socket, RETURN_SUBMIT, command.sequence, size == STALL ? -EPIPE : 0, length, command.to_host);
}
