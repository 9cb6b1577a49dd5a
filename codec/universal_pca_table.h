#pragma once
#include "codec/pca_basis.h"
namespace snhc {
constexpr std::array<PcaRotation, 1> kUniversalPca{{{6, 7, 53}}};
}
