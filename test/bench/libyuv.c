// The native mark of `npm run bench:cpu`: prints libyuv's least milliseconds for a 1080p frame of each format.

#include <libyuv.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { W = 1920, H = 1080, ROUNDS = 61 };
static uint16_t words[2 * W * H];
static uint8_t out[4 * W * H];

static void convert(int format) {
  const uint8_t *bytes = (uint8_t *)words, *chroma = bytes + W * H;
  const struct YuvConstants *matrix = &kYuvI601Constants;
  if (format == 0)
    I420ToARGBMatrixFilter(bytes, W, chroma, W / 2, chroma + W * H / 4, W / 2, out, 4 * W, matrix, W, H, kFilterBilinear);
  // These two have no filter.
  if (format == 1) NV12ToARGB(bytes, W, chroma, W, out, 4 * W, W, H);
  if (format == 2) YUY2ToARGB(bytes, 2 * W, out, 4 * W, W, H);
  if (format == 3) P010ToARGBMatrixFilter(words, W, words + W * H, W, out, 4 * W, matrix, W, H, kFilterBilinear);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return 1e3 * time.tv_sec + 1e-6 * time.tv_nsec;
}

int main(void) {
  const char *names[] = {"YUV420", "NV12", "YUYV", "P010"};
  for (int i = 0; i < 2 * W * H; i++) words[i] = rand();
  for (int format = 0; format < 4; format++) {
    double least = 1e9;
    for (int round = 0; round < ROUNDS; round++) {
      double start = now();
      convert(format);
      double time = now() - start;
      if (time < least) least = time;
    }
    printf("%s %f\n", names[format], least);
  }
}
