// Prints the frames a second that the core encodes and decodes, and its peak memory in MB.
// Usage: codec-speed iso|extended|dct

#include <sys/resource.h>

#include <cmath>
#include <ctime>
#include <iostream>
#include <random>
#include <string>

#include "codec/error.h"
#include "codec/face_encoder.h"
#include "codec/iso_encoder.h"
#include "codec/track_decoder.h"

namespace snhc {
namespace {

constexpr int kBatchSize = 1000;
constexpr int kBatchCount = 20;
constexpr int kQuant = 4;

/// All 66 FAPs swing at their own pace over 200 QPs, with noise of about a step.
std::vector<FaceFrame> make_batch(int first, std::mt19937& random) {
  std::vector<FaceFrame> frames(kBatchSize);
  for (int time = first; FaceFrame & frame : frames) {
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
      const double swing = 100 + 100 * std::sin(time * (0.05 + 0.003 * number));
      const int level = static_cast<int>(swing) + static_cast<int>(random() % (2 * kQuant));
      frame.faps.set(number, level * fap_spec(number).step);
    }
    ++time;
  }
  return frames;
}

double cpu_seconds(auto&& work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

void measure(auto encoder) {
  TrackDecoder decoder;
  std::mt19937 random(1);
  double encoding = 0;
  double decoding = 0;
  std::size_t decoded = 0;
  for (int batch = 0; batch < kBatchCount; ++batch) {
    const std::vector<FaceFrame> frames = make_batch(batch * kBatchSize, random);
    std::vector<Packet> packets;
    const auto keep = [&](std::vector<Packet> more) {
      std::ranges::move(more, std::back_inserter(packets));
    };
    encoding += cpu_seconds([&] {
      for (const FaceFrame& frame : frames) keep(encoder.encode(frame));
      if (batch == kBatchCount - 1) keep(encoder.drain());
    });
    decoding += cpu_seconds([&] {
      for (const Packet& packet : packets) decoded += decoder.decode(packet.bytes).size();
      if (batch == kBatchCount - 1) decoded += decoder.drain().size();
    });
  }
  constexpr int kFrames = kBatchSize * kBatchCount;
  if (decoded != kFrames) throw Error("the decoder did not give every frame back");
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  std::cout << kFrames / encoding << ' ' << kFrames / decoding << ' '
            << static_cast<double>(usage.ru_maxrss) * 1024 / 1e6 << '\n';
}

void run(const std::string& mode) {
  if (mode == "iso") return measure(IsoEncoder({}, {.quant = kQuant}));
  if (mode != "extended" && mode != "dct") throw Error("usage: codec-speed iso|extended|dct");
  measure(FaceEncoder(
      {}, {.quant = kQuant, .transform = mode == "dct" ? Transform::dct : Transform::none}));
}

}  // namespace
}  // namespace snhc

int main(int argc, char** argv) {
  try {
    snhc::run(argc == 2 ? argv[1] : "");
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "codec-speed: %s\n", error.what());
    return 1;
  }
}
