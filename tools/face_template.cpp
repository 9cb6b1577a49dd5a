// Writes docs/images/face-template.png to standard output.

#include <cstdio>
#include <exception>

#include "face/face_paint.h"
#include "face/formats/writers.h"

int main() {
  try {
    const snhc::Bytes png = snhc::png_of(snhc::paint_template(1024));
    return std::fwrite(png.data(), 1, png.size(), stdout) == png.size() ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "face-template: %s\n", error.what());
    return 1;
  }
}
