#include "mesh2d/canvas.h"

#include <utility>

#include "mesh2d/dab_basis.h"
#include "mesh2d/move_patch.h"

namespace snhc {
namespace {

constexpr int kCell = 16;
constexpr std::array kPlanes{&Picture::y, &Picture::cb, &Picture::cr};

int cells_in(int pixels) { return (pixels + kCell - 1) / kCell; }

}  // namespace

Canvas::Canvas(Picture original)
    : original_(std::move(original)),
      picture_(original_),
      changed_cells_(cells_in(picture_.width()), cells_in(picture_.height())) {}

void Canvas::restart() {
  if (is_original_) return;
  replace(original_);
  memory_ = {};
  is_original_ = true;
}

void Canvas::replace(Picture picture) {
  picture_ = std::move(picture);
  mark(bounds());
}

const Picture& Canvas::origin(Origin origin) const {
  if (origin == Origin::memory && has_memory()) return memory_;
  return origin == Origin::original || origin == Origin::memory ? original_ : picture_;
}

void Canvas::make_moves(const std::vector<Move>& moves, Picture& picture) const {
  for (const auto plane : kPlanes) {
    // Every move sees the picture as it was before any.
    std::vector<MovePatch> patches;
    patches.reserve(moves.size());
    for (const Move& move : moves) {
      patches.push_back(move_patch(move, plane == &Picture::y ? 1 : 2,
                                   (origin(move.origin).*plane).view(), (picture_.*plane).view()));
    }
    for (const MovePatch& patch : patches) add_patch(patch, (picture.*plane).span());
  }
}

Picture Canvas::moved(const std::vector<Move>& moves) const {
  Picture picture = picture_;
  make_moves(moves, picture);
  return picture;
}

void Canvas::apply(const Strokes& strokes) {
  std::vector<std::pair<Box, Picture>> replaced;
  for (const Move& move : strokes.moves) {
    const Box box = move.square.box(kMoveMargin).overlap(bounds());
    mark(box);
    if (move.origin == Origin::original || move.origin == Origin::memory)
      replaced.emplace_back(box, picture_.view().crop(box.left, box.top, box.width, box.height));
  }
  make_moves(strokes.moves, picture_);
  if (!replaced.empty() && !has_memory()) memory_ = original_;
  for (const auto& [box, part] : replaced)
    copy_picture(part.view(), memory_.span().crop(box.left, box.top, box.width, box.height));
  for (const auto& [square, step, planes] : strokes.dabs) {
    add_dab(square, step, planes[0], picture_.y.span());
    if (square.side >= kSmallestColouredDab) {
      add_dab(square.shrunk(2), step - kFinerChroma, planes[1], picture_.cb.span());
      add_dab(square.shrunk(2), step - kFinerChroma, planes[2], picture_.cr.span());
    }
    mark(square.box(dab_margin(square.side)));
  }
}

void Canvas::mark(const Box& box) {
  is_original_ = false;
  const Box inside = box.overlap(bounds());
  for (int y = inside.top / kCell; y < cells_in(inside.bottom()); ++y) {
    for (int x = inside.left / kCell; x < cells_in(inside.right()); ++x)
      changed_cells_.at(x, y) = 1;
  }
}

std::vector<Box> Canvas::take_changes() {
  std::vector<Box> boxes;
  for (int y = 0; y < changed_cells_.height(); ++y) {
    std::uint8_t* row = changed_cells_.row(y);
    std::uint8_t* end = row + changed_cells_.width();
    for (std::uint8_t* first = std::find(row, end, 1); first != end;
         first = std::find(first, end, 1)) {
      std::uint8_t* last = std::find(first, end, 0);
      std::fill(first, last, 0);
      const Box run = bounds().overlap({kCell * static_cast<int>(first - row), kCell * y,
                                        kCell * static_cast<int>(last - first), kCell});
      if (!boxes.empty() && boxes.back().left == run.left && boxes.back().width == run.width &&
          boxes.back().bottom() == run.top) {
        boxes.back().height += run.height;
      } else {
        boxes.push_back(run);
      }
    }
  }
  return boxes;
}

}  // namespace snhc
