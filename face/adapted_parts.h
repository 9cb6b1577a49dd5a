#pragma once

#include <span>

#include "face/head.h"

namespace snhc {

/// What a face's lids and lips do, in the template's terms. `seen` has the canonical vertices.
FapAmounts expression_of(const Head& head, const FaceShape& seen);

/// Moves a head to `fitted`, which is where its vertices go when it shows `expression`, and takes
/// that expression out again. Eyes with their lids, teeth and tongue keep their shapes, so that the
/// lids still close and nothing comes through the skin.
void settle_head(Head& head, std::span<const Vec3> fitted, const FapAmounts& expression);

}  // namespace snhc
