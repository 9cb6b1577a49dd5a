#pragma once

#include "face/figure_openings.h"

namespace snhc {

/// Carries the motions of a face's canonical vertices over to a head's skin, cavity and surround.
/// Each vertex follows the nearest point that is not on the opposite lid or lip, and less so the
/// further it is from the face.
void transfer_skin_rig(const FaceShape& shape, const Rig& face_rig, const Head& head,
                       const std::vector<Flap>& flaps, Rig& rig);

/// Bends the way of each lid so that it stays in front of the eyeball.
void keep_lids_over_eye(const Rims& rims, const Head& head, const std::vector<Flap>& flaps,
                        Rig& rig);

}  // namespace snhc
