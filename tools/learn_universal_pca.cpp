// Prints codec/universal_pca_table.h from files of video/x-fap buffers. A new basis makes a new
// format: see docs/formats/fit.md.

#include <exception>
#include <iostream>

#include "codec/pca_basis.h"
#include "tools/raw_track.h"

int main(int count, char** arguments) try {
  if (count < 2) throw snhc::Error("usage: learn-universal-pca TRACK...");
  std::vector<std::vector<snhc::FapFrame>> tracks;
  for (const char* path : std::span(arguments, count).subspan(1)) {
    std::vector<snhc::FapFrame>& track = tracks.emplace_back();
    for (const snhc::FaceFrame& frame : snhc::read_raw_track(path)) track.push_back(frame.faps);
  }
  const snhc::PcaBasis basis = snhc::learn_common_pca(tracks);
  std::cout << "#pragma once\n\n#include \"codec/pca_basis.h\"\n\nnamespace snhc {\n\n"
            << "/// Made by tools/learn_universal_pca.cpp from " << tracks.size() << " tracks.\n"
            << "constexpr std::array<PcaRotation, " << basis.rotations().size()
            << "> kUniversalPca{{\n";
  for (const auto& [first, second, half_tangent] : basis.rotations()) {
    std::cout << "{" << +first << ", " << +second << ", " << +half_tangent << "},\n";
  }
  std::cout << "}};\n\n}  // namespace snhc\n";
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
