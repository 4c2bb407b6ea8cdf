// A USB webcam for the real uvcvideo driver to talk to, attached through vhci-hcd.
// It is plugged in while this process lives. Its control ranges are those of a Logitech C920; its
// behaviour is modelled on the UVC specification and users' reports, not recorded from hardware.
// As real cameras do, it refuses a manual value while the matching automatic mode is on.
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "usbcam.h"

static const char usage[] =
    "usage: usbcam [OPTION]...\n"
    "  -p PORT            the port to plug into, from 0\n"
    "  -u VID:PID         the USB id (046d:085e is a BRIO, 1532:0e05 a Kiyo Pro, 413c:c015 a WB7022)\n"
    "  -n NAME            the product's name\n"
    "  -s SERIAL          the serial number; without it there is none\n"
    "  -x UNITS           the extension units: logitech (field of view and LED), razer (which Dell\n"
    "                     shares) or none. The default is razer for those two ids, else logitech\n"
    "  -m                 offer MJPEG and 320x240 beside YUYV at 160x120\n"
    "  -l LOG             log each stream start as STREAM, and each UVC control transfer as\n"
    "                     'SET_CUR 2.02 100 ok 1700000000.123': unit.selector, value (for the razer\n"
    "                     unit, all 8 bytes in hex), outcome (ok, stall or hang) and time\n"
    "  -t                 add the time to STREAM lines too\n"
    "  -d MS              take MS milliseconds over each control transfer\n"
    "  -r                 forget every setting when a stream starts, without telling the driver\n"
    "  -f SELECTOR:COUNT  stall the first COUNT writes to this processing-unit selector (in hex)\n"
    "  -q CONTROL:N       round what is written to this control down to a multiple of N\n"
    "  -M MS              take MS milliseconds to move pan, tilt and zoom\n"
    "  -S CONTROL         stall every query of this control's range\n"
    "signals:\n"
    "  USR1               log the values that the camera really holds, as 'HOLDS brightness 100'\n"
    "  USR2               stop answering control transfers (each times out after 5 s), or resume\n"
    "  HUP                forget every setting now, without telling the driver\n";

struct options options = {.vendor = 0x046d, .product = 0x0892, .name = "HD Pro Webcam C920"};

static bool parse_extension_units(const char *name) {
  static const char *names[] = {[LOGITECH_UNITS] = "logitech", [RAZER_UNITS] = "razer", [NO_UNITS] = "none"};
  for (int i = 0; i < COUNT(names); i++) {
    if (strcmp(name, names[i]) != 0) continue;
    options.extension_units = i;
    return true;
  }
  return false;
}

static bool parse_quantised(char *text) {
  char *colon = strchr(text, ':');
  if (!colon) return false;
  *colon = '\0';
  options.quantised_control = text;
  options.quantum = atoi(colon + 1);
  return control_exists(text) && options.quantum > 0;
}

static bool has_id(int vendor, int product) { return options.vendor == vendor && options.product == product; }

static bool parse_options(int argc, char **argv) {
  const char *units = NULL;
  for (int option; (option = getopt(argc, argv, "p:u:n:s:x:ml:td:rf:q:M:S:")) != -1;) {
    bool valid = true;
    switch (option) {
      case 'p': options.port = atoi(optarg); break;
      case 'u': valid = sscanf(optarg, "%x:%x", &options.vendor, &options.product) == 2; break;
      case 'n': options.name = optarg; break;
      case 's': options.serial = optarg; break;
      case 'x': units = optarg; break;
      case 'm': options.has_mjpeg = true; break;
      case 'l': valid = log_open(optarg); break;
      case 't': options.logs_stream_time = true; break;
      case 'd': options.delay_ms = atoi(optarg); break;
      case 'r': options.forgets_at_stream_start = true; break;
      case 'f': valid = sscanf(optarg, "%x:%d", &options.flaky_selector, &options.flaky_count) == 2; break;
      case 'q': valid = parse_quantised(optarg); break;
      case 'M': options.motor_ms = atoi(optarg); break;
      case 'S':
        options.rangeless_control = optarg;
        valid = control_exists(optarg);
        break;
      default: valid = false;
    }
    if (!valid) return false;
  }
  if (!units) units = has_id(0x1532, 0x0e05) || has_id(0x413c, 0xc015) ? "razer" : "logitech";
  return optind == argc && parse_extension_units(units);
}

// Signals arrive through a descriptor, so that none interrupts a transfer or is missed between two.
static int open_signals(void) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGUSR1);
  sigaddset(&signals, SIGUSR2);
  sigaddset(&signals, SIGHUP);
  sigprocmask(SIG_BLOCK, &signals, NULL);
  return signalfd(-1, &signals, 0);
}

static void handle_signal(int signals) {
  struct signalfd_siginfo info;
  if (read(signals, &info, sizeof info) != sizeof info) return;
  if (info.ssi_signo == SIGUSR1) log_settings();
  if (info.ssi_signo == SIGUSR2) toggle_hang();
  if (info.ssi_signo == SIGHUP) forget_settings();
}

int main(int argc, char **argv) {
  if (!parse_options(argc, argv)) {
    fputs(usage, stderr);
    return 2;
  }
  forget_settings();
  int signals = open_signals();
  int socket = usbip_attach(options.port);
  if (socket < 0) {
    perror("usbcam: cannot attach (run `modprobe -a vhci-hcd uvcvideo` first)");
    return 1;
  }
  struct pollfd inputs[] = {{.fd = signals, .events = POLLIN}, {.fd = socket, .events = POLLIN}};
  while (poll(inputs, COUNT(inputs), usbip_ms_until_video()) >= 0) {
    if (inputs[0].revents) handle_signal(signals);
    else if (!(inputs[1].revents ? usbip_serve_one(socket) : usbip_serve_video(socket))) break;
    log_flush();
  }
  return 0;
}
