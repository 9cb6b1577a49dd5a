#pragma once

// The steps that make the built-in head, in their order. Each part paints its own tile.

#include "face/builtin_kit.h"
#include "face/builtin_look.h"

namespace snhc::builtin {

/// The canonical face at rest, with the look's proportions.
FaceShape sculpted_face(const BuiltinLook& look);

/// Continues the face, in its chart, over the skull and down the neck.
void add_skull_and_neck(const BuiltinLook& look, Head& head);

/// Cuts each triangle into four and smooths the skin. Returns how many vertices there were before.
int refine_skin(Head& head);

/// A line of neighbouring canonical vertices, with those that refine_skin() put between them.
std::vector<int> refined_line(const Head& head, std::span<const int> line);

/// Lies on the skin, which must be all that the head has yet.
void add_hair(const BuiltinLook& look, TileSheet& sheet, Head& head);

void add_ears(const BuiltinLook& look, TileSheet& sheet, Head& head);
void add_shirt(const BuiltinLook& look, TileSheet& sheet, Head& head);

/// Paints the skin's square, shaded by all that the head has by now. The light is worked out at the
/// first `coarse_count` vertices.
void paint_skin(const BuiltinLook& look, int coarse_count, const Head& head, TileSheet& sheet);

/// Eyeballs with catch-lights, and the lids' rims and lashes.
void add_eyes(const BuiltinLook& look, TileSheet& sheet, Head& head);

/// Teeth, gums, tongue and the cavity round them.
void add_mouth(TileSheet& sheet, Head& head);

}  // namespace snhc::builtin
