// Keeps a USB device awake and busy without its video driver, as a camera's microphone in use does.
//
//   usb-traffic /dev/bus/usb/BUS/DEVICE
#include <fcntl.h>
#include <linux/usb/ch9.h>
#include <linux/usbdevice_fs.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { PAUSE_US = 10000 };

int main(int argc, char **argv) {
  if (argc != 2) return fputs("usage: usb-traffic DEVICE\n", stderr), 2;
  int device = open(argv[1], O_RDWR);
  char status[2];
  struct usbdevfs_ctrltransfer transfer = {
      .bRequestType = USB_DIR_IN, .bRequest = USB_REQ_GET_STATUS, .wLength = sizeof status, .data = status};
  while (device >= 0 && ioctl(device, USBDEVFS_CONTROL, &transfer) >= 0) usleep(PAUSE_US);
  perror(argv[1]);
  return 1;
}
