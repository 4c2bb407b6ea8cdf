/** One small file of each kind, each of which sets brightness to 140 and, if it can, a fixed focus of 30. */
export const SAMPLES = {
  script: `#!/bin/sh
CAM=/dev/video2
put() { sudo v4l2-ctl -d "$CAM" -c "$1=$2"; }
if [ -e $CAM ]; then put brightness $((100 + 40)); fi
for pair in focus_auto=0 focus_absolute=30; do
  v4l2-ctl --device=$CAM \\
    --set-ctrl $pair
done
`,
  udev: `# The desk camera
ACTION=="add", SUBSYSTEM=="video4linux", ATTRS{idVendor}=="1a2b", ATTRS{idProduct}=="3c4d", \\
  RUN+="/usr/bin/v4l2-ctl -d $devnode -c brightness=140,focus_auto=0", \\
  RUN+="/bin/sh -c 'sleep 1; uvcdynctrl -d %k -s \\"Focus (absolute)\\" 30'"
`,
  systemd: `[Service]
Environment="LEVEL=140" FOCUS=30
ExecStart=-/usr/bin/v4l2-ctl -c brightness=\${LEVEL} \\
  -c focus_absolute=$FOCUS
ExecStartPre=/usr/bin/v4l2-ctl -c focus_auto=0,brightness=1
`,
  crontab: `FOCUS=30
@reboot sleep 20; v4l2-ctl -c brightness=140,focus_auto=0
*/5 * * * * root v4l2-ctl -c focus_absolute=$FOCUS >/dev/null 2>&1
`,
  make: `CAM := /dev/video2
SET = v4l2-ctl -d $(CAM) -c

camera:
\t@$(SET) brightness=140
\t-$(SET) focus_auto=0,focus_absolute=30
`,
  klipper: `[gcode_shell_command camera]
command: v4l2-ctl -d /dev/video2
timeout: 2.

[gcode_macro SET_CAMERA]
gcode:
  RUN_SHELL_COMMAND CMD=camera PARAMS="-c brightness=140 -c focus_auto=0"
  RUN_SHELL_COMMAND CMD=camera PARAMS="-c focus_absolute=30"
`,
  octopi: `### Options for a USB camera
camera="usb"
camera_usb_options="-d /dev/video2 -br 140"
`,
  fswebcam: `device /dev/video2
set brightness=140
set "Focus, Auto"=False
set "Focus (absolute)=30"
save still.jpg
`,
  list: `brightness=140, focus_auto=0
focus_absolute=30
`,
  gpfl: `#V4L2/CTRL/0.0.2
APP{"libwebcam"}
# control data
#Brightness
ID{0x00980900};CHK{0:255:1:120}=VAL{140}
#Focus (absolute)
ID{0x009a090a};CHK{0:300:5:0}=VAL{30}
#Focus, Auto
ID{0x009a090c};CHK{0:1:1:1}=VAL{0}
`,
  cameractrls: `[preset_1]
brightness = 140
focus_absolute = 30
focus_automatic_continuous = 0
`,
  crowsnest: `[crowsnest]
log_level: quiet

[cam nozzle]
mode: ustreamer  # or another
device: /dev/video2
v4l2ctl: brightness=140, focus_auto=0,focus_absolute=30  # close up
`,
  motion: `; The porch
video_device /dev/video2
video_params Brightness=140,"Focus, Auto"=0, ID10094858 = 30
`,
  obs: `{
  "name": "Show",
  "sources": [
    { "id": "scene", "name": "Main", "settings": {} },
    {
      "id": "v4l2_input",
      "name": "Desk",
      "settings": {
        "device_id": "/dev/video2",
        "Brightness": 140,
        "Focus, Auto": false,
        "Focus (absolute)": 30
      }
    }
  ]
}
`,
  listing: `                     brightness 0x00980900 (int)    : min=0 max=255 step=1 default=120 value=140
                 focus_absolute 0x009a090a (int)    : min=0 max=300 step=5 default=0 value=30
                     focus_auto 0x009a090c (bool)   : default=1 value=0
`,
};
