#include "tests/support/sample_clip.h"

#include <filesystem>
#include <fstream>

#include "face/model_file.h"

namespace snhc::test {
namespace {

constexpr int kWidth = 240;
constexpr int kHeight = 180;

std::vector<Picture> load() {
  std::ifstream file{SNHC_SAMPLE_CLIP, std::ios::binary};
  std::vector<Picture> frames;
  while (true) {
    Picture frame{kWidth, kHeight};
    for (auto* plane : {&frame.y, &frame.cb, &frame.cr}) {
      file.read(reinterpret_cast<char*>(plane->row(0)),
                std::streamsize{plane->width()} * plane->height());
    }
    if (!file) return frames;
    frames.push_back(std::move(frame));
  }
}

}  // namespace

const std::vector<Picture>& sample_clip() {
  static const std::vector<Picture> frames = load();
  return frames;
}

bool has_model() { return std::filesystem::exists(model_path()); }

}  // namespace snhc::test
