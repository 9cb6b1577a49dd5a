// Prints codec/segment_weights.h, learned from bare face streams that were coded finely.

#include <cmath>
#include <fstream>
#include <iostream>
#include <iterator>

#include "codec/error.h"
#include "codec/face_decoder.h"
#include "codec/face_splitter.h"
#include "codec/segment_encoder.h"

namespace snhc {
namespace {

using Track = std::vector<FaceFrame>;

struct Example {
  SpreadClues clues;
  int grid;
  int bucket;
};
using Examples = std::array<std::vector<Example>, std::tuple_size_v<SpreadWeights>>;

Track read_track(const char* path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw Error(std::string("cannot read ") + path);
  FaceSplitter splitter;
  splitter.push(Bytes(std::istreambuf_iterator<char>(file), {}));
  splitter.finish();
  FaceDecoder decoder;
  Track track;
  while (const auto packet = splitter.next()) {
    for (DecodedFrame& decoded : decoder.decode(packet->bytes)) track.push_back(decoded.frame);
  }
  if (track.empty()) throw Error(std::string(path) + " holds no frame");
  return track;
}

Examples collect(const std::vector<Track>& tracks, const SpreadWeights& weights) {
  Examples examples;
  const auto observe = [&](const Outlook& outlook, const SegmentLevels& levels) {
    LevelTrail trail;
    for (int place = 0; place < kSegmentFrames; ++place) {
      const std::int32_t index = (std::abs(levels[place]) + 1) / 2;
      Example example{outlook.clues[place], trail.grid(), bucket_of(index)};
      std::ranges::copy(trail.clues(), example.clues.begin() + kEarlyClueCount);
      examples[outlook.set_at(place)].push_back(example);
      trail.add(index);
    }
  };
  for (const Track& track : tracks) {
    for (const int quant : {3, 6, 12, 24}) {
      SegmentEncoder encoder(quant, static_cast<int>(track[0].scene.size()), true, weights);
      for (std::size_t at = 0; at + kSegmentFrames <= track.size(); at += kSegmentFrames) {
        std::ignore = encoder.encode(std::span(track).subspan(at, kSegmentFrames), {}, observe);
      }
    }
  }
  return examples;
}

/// Stochastic gradient descent on the examples' bits, with a falling rate.
void fit(const std::vector<Example>& examples, SpreadClues& weights) {
  constexpr std::size_t kSteps = 400'000;
  constexpr std::size_t kStride = 1'000'003;  // a prime, which shuffles them
  if (examples.empty()) return;
  std::array<double, kSpreadClueCount> exact{};
  std::ranges::copy(weights, exact.begin());
  for (std::size_t step = 0; step < kSteps; ++step) {
    const auto& [clues, grid, bucket] = examples[step * kStride % examples.size()];
    double sum = 0;
    for (int i = 0; i < kSpreadClueCount; ++i) sum += exact[i] * clues[i];
    const int spread = std::clamp(spread_of(static_cast<std::int32_t>(sum)), 2, kSpreadCount - 3);
    const double slope =
        index_odds()[spread + 2][grid].bits[bucket] - index_odds()[spread - 2][grid].bits[bucket];
    const double rate = 0.02 * static_cast<double>(kSteps - step) / kSteps;
    for (int i = 0; i < kSpreadClueCount; ++i) exact[i] -= rate * slope * clues[i];
  }
  for (int i = 0; i < kSpreadClueCount; ++i) weights[i] = static_cast<int>(std::lround(exact[i]));
}

void print(const SpreadWeights& weights) {
  std::cout << "#pragma once\n\n#include \"codec/segment_levels.h\"\n\nnamespace snhc {\n\n"
               "/// Made by tools/learn_segment_weights.cpp. Part of the stream format.\n"
               "inline constexpr SpreadWeights kSpreadWeights{{\n";
  for (const SpreadClues& set : weights) {
    for (int i = 0; i < kSpreadClueCount; ++i) std::cout << (i == 0 ? "    {" : ", ") << set[i];
    std::cout << "},\n";
  }
  std::cout << "}};\n\n}  // namespace snhc\n";
}

void learn(std::span<char*> paths) {
  if (paths.empty()) throw Error("usage: learn-segment-weights STREAM...");
  std::vector<Track> tracks;
  for (const char* path : paths) tracks.push_back(read_track(path));
  SpreadWeights weights{};
  for (SpreadClues& set : weights) set[0] = 2 * 4096;
  // The levels that are chosen depend on the weights, so the two are found in turn.
  for (int round = 0; round < 3; ++round) {
    const Examples examples = collect(tracks, weights);
    for (std::size_t set = 0; set < weights.size(); ++set) fit(examples[set], weights[set]);
  }
  print(weights);
}

}  // namespace
}  // namespace snhc

int main(int argc, char** argv) {
  try {
    snhc::learn(std::span(argv, argc).subspan(1));
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
