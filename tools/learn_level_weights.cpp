// Learns the weights that the face codec's level model starts from, and prints
// codec/level_weights.h. It takes bare face streams made by this build. New weights make a new
// format: see docs/formats/stream.md.

#include <Eigen/Cholesky>
#include <cmath>
#include <exception>
#include <fstream>
#include <iostream>
#include <iterator>
#include <numbers>
#include <optional>

#include "codec/error.h"
#include "codec/face_envelope.h"
#include "codec/face_splitter.h"
#include "codec/frame_model.h"
#include "codec/level_weights.h"

namespace snhc {
namespace {

struct Answer {
  Clues clues;
  bool yes;
};
using Answers = std::array<std::array<std::vector<Answer>, kQuestionCount>, kGridCount>;

void note_frame(FrameModel& model, ByteSpan code, Answers& answers) {
  RangeDecoder decoder(code);
  model.code_opening(decoder, {}, {});
  ChannelSet& channels = model.channels();
  if (!model.outlines().last().moves) return channels.rest();
  std::vector<Level> levels(channels.size());
  channels.prepare();
  channels.walk([&](std::size_t i, const LevelClues& clues, std::int64_t) {
    levels[i] = channels.model().code(decoder, clues, 0);
    LevelModel::ask_about(clues, levels[i], [&](Question question, const Clues& known, bool yes) {
      answers[static_cast<int>(clues.grid)][question].push_back({known, yes});
    });
    return levels[i];
  });
  channels.advance(levels);
}

void note_stream(const std::string& path, Answers& answers) {
  std::ifstream file(path, std::ios::binary);
  const Bytes bytes(std::istreambuf_iterator<char>(file), {});
  if (!is_bare_face_stream(bytes)) throw Error(path + " is not a bare face stream");
  FaceSplitter splitter;
  splitter.push(bytes);
  splitter.finish();
  std::optional<FrameModel> model;
  while (const std::optional<Packet> packet = splitter.next()) {
    const FaceEnvelope envelope = is_envelope(packet->bytes)
                                      ? read_envelope(packet->bytes)
                                      : FaceEnvelope{{}, {}, unescape_sample(packet->bytes)};
    if (envelope.key) model.emplace(envelope.key->quant, envelope.key->scene_count);
    if (model && packet->has_frame) note_frame(*model, envelope.frame_code, answers);
  }
}

/// Logistic regression with a slight ridge, by Newton's method.
Clues fit(const std::vector<Answer>& answers) {
  using Vector = Eigen::Vector<double, kClueCount>;
  using Matrix = Eigen::Matrix<double, kClueCount, kClueCount>;
  using Integers = Eigen::Vector<std::int32_t, kClueCount>;
  constexpr double kRidge = 3;
  Vector weights = Vector::Zero();
  for (int round = 0; round < 12; ++round) {
    Vector slope = -kRidge * weights;
    Matrix curvature = kRidge * Matrix::Identity();
    for (const Answer& answer : answers) {
      const Vector x = Integers(answer.clues.data()).cast<double>() * (std::numbers::ln2 / 256);
      const double chance = 1 / (1 + std::exp(-weights.dot(x)));
      slope += ((answer.yes ? 1 : 0) - chance) * x;
      curvature += chance * (1 - chance) * x * x.transpose();
    }
    weights += curvature.llt().solve(slope);
  }
  Clues fitted;
  Integers::Map(fitted.data()) = (65536 * weights).array().round().cast<std::int32_t>();
  return fitted;
}

/// A grid that no stream uses keeps its weights.
void print_weights(const Answers& answers) {
  std::cout << "// Made by tools/learn_level_weights.cpp. These numbers are part of the format.\n"
               "#pragma once\n\n#include \"codec/level_model.h\"\n\nnamespace snhc {\n\n"
               "/// By grid, question and clue.\n"
               "constexpr std::array<ClueWeights, kGridCount> kFirstClueWeights{{\n";
  for (int grid = 0; grid < kGridCount; ++grid) {
    std::cout << "    {{\n";
    for (int question = 0; question < kQuestionCount; ++question) {
      const Clues weights = answers[grid][kNotZero].empty() ? kFirstClueWeights[grid][question]
                                                            : fit(answers[grid][question]);
      for (int i = 0; i < kClueCount; ++i) std::cout << (i == 0 ? "        {" : ", ") << weights[i];
      std::cout << "},\n";
    }
    std::cout << "    }},\n";
  }
  std::cout << "}};\n\n}  // namespace snhc\n";
}

}  // namespace
}  // namespace snhc

int main(int argc, char** argv) {
  try {
    if (argc < 2) throw snhc::Error("usage: learn-level-weights STREAM... > level_weights.h");
    snhc::Answers answers;
    for (int i = 1; i < argc; ++i) snhc::note_stream(argv[i], answers);
    snhc::print_weights(answers);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
