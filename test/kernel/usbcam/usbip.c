// The cable: USB/IP over a socket pair whose other end belongs to the kernel's vhci-hcd.
#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "usbcam.h"

enum { COMMAND_UNLINK = 2, RETURN_SUBMIT = 3, RETURN_UNLINK = 4, HIGH_SPEED = 3 };
enum { GET_STATUS = 0, GET_DESCRIPTOR = 6, TYPE_MASK = 0x60, TYPE_CLASS = 0x20, STREAMING_INTERFACE = 1 };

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
    return setup->request == GET_STATUS ? 2 : 0;
  }
  if (setup->index_low == STREAMING_INTERFACE) return stream_request(setup->request, setup->value_high, data);
  return control_request(setup->request, setup->index_high, setup->value_high, data);
}

static bool receive(int socket, void *buffer, int size) {
  return size == 0 || recv(socket, buffer, size, MSG_WAITALL) == size;
}

// Answers one command. False when the host has gone.
bool usbip_serve_one(int socket) {
  static struct response response;
  struct command command;
  if (!receive(socket, &command, sizeof command)) return false;
  bool is_unlink = ntohl(command.kind) == COMMAND_UNLINK;
  int room = is_unlink ? 0 : ntohl(command.length), size = 0;
  if (room > (int)sizeof response.data) return false;
  memset(response.data, 0, 64);
  if (!command.to_host && !receive(socket, response.data, room)) return false;

  if (command.endpoint && !is_unlink) size = video_payload(response.data, room);
  else if (!is_unlink) size = setup_request(&command.setup, response.data);
  // The host gives up by itself, and then unlinks the transfer.
  if (size == NO_ANSWER) return true;
  // Whoever sees the transfer's effect must find it in the log.
  log_flush();

  int length = size == STALL ? 0 : size < room ? size : room;
  response.kind = htonl(is_unlink ? RETURN_UNLINK : RETURN_SUBMIT);
  response.sequence = command.sequence;
  response.status = htonl(size == STALL ? -EPIPE : 0);
  response.length = htonl(length);
  return send(socket, &response, sizeof command + (command.to_host ? length : 0), MSG_NOSIGNAL) > 0;
}
