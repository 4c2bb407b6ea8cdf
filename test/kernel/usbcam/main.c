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
    "  -m                 offer MJPEG and 320x240 beside YUYV at 160x120\n"
    "  -l LOG             log each stream start as STREAM, and each UVC control transfer as\n"
    "                     'SET_CUR 2.02 100 ok 1700000000.123': unit.selector, value (for the razer\n"
    "                     unit, all 8 bytes in hex), outcome (ok, stall or hang) and time\n"
    "  --log-frames       log each frame as 'FRAME 1700000000.123', when it is exposed\n"
    "  -d MS              take MS milliseconds over each control transfer\n"
    "  -f SELECTOR:COUNT  stall the first COUNT writes to this processing-unit selector (in hex)\n"
    "  -q CONTROL:N       round what is written to this control down to a multiple of N\n"
    "  --round-in-stream=CONTROL:N\n"
    "                     the same, but only for as long as a stream runs\n"
    "  -M MS              take MS milliseconds to move pan, tilt and zoom\n"
    "  -S CONTROL         stall every query of this control's range\n"
    "  --lack=CONTROL     be a model without this control\n"
    "  --no-events=CONTROL\n"
    "                     make the driver send no event when this control is written\n";

static const char signals_usage[] =
    "signals:\n"
    "  USR1               log the values that the camera really holds, as 'HOLDS brightness 100',\n"
    "                     and then 'HOLDS' alone\n"
    "  USR2               stop answering control transfers (each times out after 5 s), or resume\n"
    "  HUP                forget every setting now, without telling the driver\n";

struct options options = {.vendor = 0x046d, .product = 0x0892, .name = "HD Pro Webcam C920"};

static bool parse_control(const char *name, const char **control) { return control_exists(*control = name); }

static bool parse_rounding(char *text, struct rounding *rounding) {
  if (!parse_control(strsep(&text, ":"), &rounding->control) || !text) return false;
  return (rounding->quantum = atoi(text)) > 0;
}

static bool parse_long_option(char *text) {
  const char *name = strsep(&text, "=");
  char *value = text ? text : "";
  if (is(name, "log-frames")) return options.logs_frames = true;
  if (is(name, "round-in-stream")) return *value && parse_rounding(value, &options.rounding_in_stream);
  if (is(name, "lack")) return parse_control(value, &options.missing_control);
  if (is(name, "no-events")) return parse_control(value, &options.eventless_control);
  return forgetting_option(name, value) || vendor_option(name, value) || scene_option(name, value);
}

static bool parse_options(int argc, char **argv) {
  // To getopt, `--name=value` is the option `-` with an argument.
  for (int option; (option = getopt(argc, argv, "p:u:n:s:x:ml:d:rf:q:M:S:-:")) != -1;) {
    bool valid = true;
    switch (option) {
      case 'p': options.port = atoi(optarg); break;
      case 'u': valid = sscanf(optarg, "%x:%x", &options.vendor, &options.product) == 2; break;
      case 'n': options.name = optarg; break;
      case 's': options.serial = optarg; break;
      case 'x': valid = vendor_option("units", optarg); break;
      case 'm': options.has_mjpeg = true; break;
      case 'l': valid = log_open(optarg); break;
      case 'd': options.delay_ms = atoi(optarg); break;
      case 'r': valid = forgetting_option("forget-in-stream", ""); break;
      case 'f': valid = sscanf(optarg, "%x:%d", &options.flaky_selector, &options.flaky_count) == 2; break;
      case 'q': valid = parse_rounding(optarg, &options.rounding); break;
      case 'M': options.motor_ms = atoi(optarg); break;
      case 'S': valid = parse_control(optarg, &options.rangeless_control); break;
      case '-': valid = parse_long_option(optarg); break;
      default: valid = false;
    }
    if (!valid) return false;
  }
  return optind == argc;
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

// Either may be -1, for never.
static int sooner(int ms, int other_ms) { return ms < 0 || (other_ms >= 0 && other_ms < ms) ? other_ms : ms; }

int main(int argc, char **argv) {
  if (!parse_options(argc, argv)) {
    fprintf(stderr, "%s%s%s%s%s", usage, forgetting_usage, vendor_usage, scene_usage, signals_usage);
    return 2;
  }
  forget_settings();
  int signals = open_signals();
  int socket = usbip_attach(options.port);
  if (socket < 0) {
    perror("usbcam: cannot attach (run `modprobe -a vhci-hcd uvcvideo` first)");
    return 1;
  }
  on_plug();
  struct pollfd inputs[] = {{.fd = signals, .events = POLLIN}, {.fd = socket, .events = POLLIN}};
  while (poll(inputs, COUNT(inputs), sooner(usbip_ms_until_video(), ms_until_forgetting())) >= 0) {
    forget_if_due();
    bool is_connected = true;
    if (inputs[0].revents) handle_signal(signals);
    else if (inputs[1].revents) is_connected = usbip_serve_one(socket);
    else if (usbip_ms_until_video() == 0) is_connected = usbip_serve_video(socket);
    if (!is_connected) break;
    log_flush();
  }
  return 0;
}
