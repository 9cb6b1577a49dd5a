// Learns how the tracker's channels usually move together, and prints codec/usual_link_table.h. It
// takes files written by `faptrack ! filesink`. New links make a new format: see
// docs/formats/stream.md.

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <exception>
#include <iostream>

#include "codec/error.h"
#include "codec/frame_model.h"
#include "tools/raw_track.h"

namespace snhc {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// In coding order.
std::vector<int> channels_of(const FaceFrame& frame) {
  return FrameModel(1, static_cast<int>(frame.scene.size())).entering(frame.faps.sent);
}

/// A column a frame: what a simple trend leaves of each channel's motion.
MatrixXd misses_of(const std::vector<FaceFrame>& frames, const std::vector<int>& ids) {
  MatrixXd values(ids.size(), frames.size());
  for (Eigen::Index t = 0; t < values.cols(); ++t) {
    if (channels_of(frames[t]) != ids) throw Error("the tracks differ in their channels");
    for (Eigen::Index i = 0; i < values.rows(); ++i)
      values(i, t) = channel_value(frames[t], ids[i]);
  }
  const Eigen::Index count = values.cols() - 2;
  return values.rightCols(count) - 1.5 * values.middleCols(1, count) + 0.5 * values.leftCols(count);
}

/// The unit lower factor of the misses' covariance. Every track counts the same, and every frame
/// nearly so, however large its motion.
MatrixXd learn_links(const std::vector<MatrixXd>& tracks) {
  const Eigen::Index size = tracks[0].rows();
  VectorXd scales = VectorXd::Constant(size, 0.1);
  for (const MatrixXd& misses : tracks) {
    scales += misses.cwiseAbs().rowwise().mean() / static_cast<double>(tracks.size());
  }
  MatrixXd covariance = 1e-9 * MatrixXd::Identity(size, size);
  for (const MatrixXd& misses : tracks) {
    MatrixXd scaled = scales.cwiseInverse().asDiagonal() * misses;
    for (auto frame : scaled.colwise()) frame /= std::sqrt(frame.array().square().mean() + 0.1);
    covariance += scaled * scaled.transpose() / (scaled.squaredNorm() + 1);
  }
  covariance.diagonal() *= 1.001;
  const MatrixXd factor = scales.asDiagonal() * MatrixXd(covariance.llt().matrixL());
  return factor * factor.diagonal().cwiseInverse().asDiagonal();
}

void print_links(const std::vector<int>& ids, const MatrixXd& links) {
  std::cout << "// Made by tools/learn_usual_links.cpp. These numbers are part of the format.\n"
               "#pragma once\n\n#include <array>\n#include <cstdint>\n\nnamespace snhc {\n\n"
               "constexpr auto kLinkedChannels = std::to_array<int>({";
  for (std::size_t i = 0; i < ids.size(); ++i) std::cout << (i == 0 ? "" : ", ") << ids[i];
  std::cout << "});\n\n/// For each of those channels, its link from each one before it.\n"
               "constexpr auto kUsualLinks = std::to_array<std::int32_t>({";
  for (Eigen::Index i = 1; i < links.rows(); ++i) {
    for (Eigen::Index j = 0; j < i; ++j) {
      std::cout << (i == 1 ? "" : ", ") << std::lround(65536 * std::clamp(links(i, j), -1e3, 1e3));
    }
  }
  std::cout << "});\n\n}  // namespace snhc\n";
}

}  // namespace
}  // namespace snhc

int main(int argc, char** argv) {
  try {
    if (argc < 2) throw snhc::Error("usage: learn-usual-links TRACK... > usual_link_table.h");
    const std::vector<int> ids = snhc::channels_of(snhc::read_raw_track(argv[1])[0]);
    std::vector<Eigen::MatrixXd> tracks;
    for (int i = 1; i < argc; ++i)
      tracks.push_back(snhc::misses_of(snhc::read_raw_track(argv[i]), ids));
    snhc::print_links(ids, snhc::learn_links(tracks));
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
