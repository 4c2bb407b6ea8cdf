// What the camera looks at, and its automatic modes. Without --scene, it sends a flat grey.
#include "scene.h"

#include <math.h>
#include <stdlib.h>

const char scene_usage[] =
    "scene:\n"
    "  --scene=EXPOSURE   look at a wall that needs this exposure without gain (gain 255 is 8 times).\n"
    "                     Each 8th frame logs 'SCENE level kelvin focus', with a level of 1 if it is right\n"
    "  --kelvin=K         the light's colour temperature (4500)\n"
    "  --sharpest=FOCUS   where the focus is best (100); 12 steps away, nothing of the pattern is left\n"
    "  --pattern=CONTRAST of the wall's pattern (0.5); 0 leaves nothing to focus on\n"
    "  --window           a quarter of the picture is too bright for the sensor\n"
    "  --flashing=FRAMES  the light halves and doubles in turn, this many frames apart\n"
    "  --noise=STEPS      the sensor's noise without gain (1)\n"
    "  --late=FRAMES      a write shows this many frames late (4)\n"
    "  --stops            round the exposure down to a whole stop\n"
    "  --slows            let an exposure outlast the frame interval, which lowers the frame rate\n"
    "  --tells            report the values that the automatic modes chose\n"
    "  --slow-yuyv        offer YUYV at 15 fps only, so that 30 fps needs the MJPEG of -m\n";

enum { MOST_GAIN = 8, LONGEST_EXPOSURE = 2047, MANUAL_EXPOSURE = 1, MOST_LATE = 31 };

static double need = -1, kelvin = 4500, sharpest = 100, pattern = 0.5, noise = 1, late = 4;
static double window, flashing, stops, slows, tells, slow_yuyv;

static const struct {
  const char *name;
  double *value;
} settings[] = {{"scene", &need},        {"kelvin", &kelvin}, {"sharpest", &sharpest}, {"pattern", &pattern},
                {"window", &window},     {"noise", &noise},   {"late", &late},         {"stops", &stops},
                {"flashing", &flashing}, {"slows", &slows},   {"tells", &tells},       {"slow-yuyv", &slow_yuyv}};

// The controls as they were at each of the last frames. A negative value is an automatic one.
static struct controls {
  double exposure, gain, kelvin, focus;
} history[MOST_LATE + 1], used = {250, 1, 4000, 0};
static int frame;

bool scene_option(const char *name, const char *value) {
  for (int i = 0; i < COUNT(settings); i++) {
    if (!is(name, settings[i].name)) continue;
    char *end = "";
    *settings[i].value = *value ? strtod(value, &end) : 1;
    return !*end && *settings[i].value >= 0 && late <= MOST_LATE;
  }
  return false;
}

bool has_scene(void) { return need > 0; }

bool has_slow_yuyv(void) { return slow_yuyv; }

static struct controls present_controls(void) {
  return (struct controls){
      sensor_value("auto_exposure") == MANUAL_EXPOSURE ? sensor_value("exposure_time_absolute") : -1,
      1 + (MOST_GAIN - 1) * sensor_value("gain") / 255.0,
      sensor_value("white_balance_automatic") ? -1 : sensor_value("white_balance_temperature"),
      sensor_value("focus_automatic_continuous") ? -1 : sensor_value("focus_absolute"),
  };
}

int scene_reported_value(const char *control, int value) {
  struct controls asked = present_controls();
  if (!tells) return value;
  if (is(control, "exposure_time_absolute") && asked.exposure < 0) return fmax(used.exposure, 3);
  if (is(control, "white_balance_temperature") && asked.kelvin < 0) return used.kelvin;
  if (is(control, "focus_absolute") && asked.focus < 0) return 5 * round(used.focus / 5);
  return value;
}

static double real_exposure(double asked, int interval) {
  double longest = slows ? LONGEST_EXPOSURE : interval / 1000.0, stop = 10000;
  if (!stops) return fmin(asked, longest);
  while (floor(stop) > fmin(asked, longest)) stop /= 2;
  return stop;
}

// An automatic mode goes a fifth of the way in each frame, and raises the gain before it slows down.
static void expose_automatically(double wanted, int interval) {
  double amount = used.exposure * used.gain;
  amount *= pow(wanted / amount, 0.2);
  used.exposure = real_exposure(fmin(amount, fmax(interval / 1000.0, amount / MOST_GAIN)), interval);
  used.gain = fmin(amount / used.exposure, MOST_GAIN);
}

struct optics advance_scene(int interval) {
  history[frame % COUNT(history)] = present_controls();
  struct controls asked = history[(frame < late ? 0 : frame - (int)late) % COUNT(history)];
  double light = (flashing && frame / (int)flashing % 2 ? 0.5 : 1) / need;
  if (asked.exposure < 0) expose_automatically(1 / light, interval);
  else used.exposure = real_exposure(asked.exposure, interval), used.gain = asked.gain;
  used.kelvin = asked.kelvin < 0 ? used.kelvin + (kelvin - used.kelvin) / 5 : asked.kelvin;
  used.focus = asked.focus < 0 ? used.focus + (sharpest - used.focus) / 4 : asked.focus;

  double level = used.exposure * used.gain * light, blur = (used.focus - sharpest) / 25;
  if (frame++ % 8 == 0) log_line("SCENE %.4f %.0f %.0f", level, used.kelvin, used.focus);
  double too_cold = 1 / kelvin - 1 / used.kelvin;
  return (struct optics){
      level, used.gain, exp(4000 * too_cold), exp(-3500 * too_cold), pattern * exp(-blur * blur), noise, window,
  };
}

double scene_frame_ms(int interval) { return fmax(interval / 10000.0, used.exposure / 10); }
