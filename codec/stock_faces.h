#pragma once

#include <array>
#include <cstdint>

#include "codec/fap_table.h"

namespace snhc {

/// Low-level FAPs by number.
using FapValues = std::array<std::int32_t, kFapCount + 1>;

/// Each count includes 0, which is none.
constexpr int kVisemeCount = 15;
constexpr int kExpressionCount = 7;

/// MPEG-4 describes visemes and expressions only in words. These shapes are ours.
const std::array<FapValues, kVisemeCount>& stock_visemes();
const std::array<FapValues, kExpressionCount>& stock_expressions();

}  // namespace snhc
