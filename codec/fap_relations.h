#pragma once

#include <array>
#include <string_view>

#include "codec/fap_table.h"

namespace snhc {

/// The same motion on the other side of the face, or 0. Equal values make the face symmetric,
/// except that the eyes then look the same way.
constexpr int mirror_fap(int number) {
  const auto names = [number](std::string_view part) {
    return fap_spec(number).name.find(part) != std::string_view::npos;
  };
  if (names("_l_") || names("_lm")) return number + 1;
  return names("_r_") || names("_rm") ? number - 1 : 0;
}

struct LipFapPair {
  int inner;
  int outer;
};

/// The FAPs that move the same place on a lip's two contours.
constexpr std::array<LipFapPair, 10> kLipFapPairs{
    {{4, 51}, {5, 52}, {6, 53}, {7, 54}, {8, 55}, {9, 56}, {10, 57}, {11, 58}, {12, 59}, {13, 60}}};

}  // namespace snhc
