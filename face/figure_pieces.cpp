#include "face/figure_pieces.h"

#include <map>

#include "face/model_view.h"

namespace snhc {
namespace {

using PieceBounds = Eigen::AlignedBox3f;

struct Piece {
  PieceBounds box;
  int landmarks = 0;  ///< how many show it from the front
  int middles = 0;    ///< its vertices near its middle, seen from above
  bool touches_lips = false;
  Part part = Part::surround;
};

bool is_at_eye(const PieceBounds& box, const Vec3& eye) {
  return (box.center() - eye).head<2>().norm() < 1.2F && box.sizes().maxCoeff() < 6 &&
         std::abs(box.max().z() - eye.z()) < 1.6F;
}

bool is_eyeball(const PieceBounds& box, const Vec3& eye) {
  return is_at_eye(box, eye) && std::abs(box.sizes().y() / box.sizes().x() - 1) < 0.2F;
}

bool is_in_mouth(const PieceBounds& box, const Vec3& lips) {
  return PieceBounds(lips - Vec3(5, 6, 13), lips + Vec3(5, 5, 0.1F)).contains(box);
}

/// The height at which the teeth meet, at a piece's depth.
float bite_height(const Piece& piece, const std::vector<Piece*>& all, float lips) {
  PieceBounds around;
  for (const Piece* other : all) {
    if (other->box.sizes().maxCoeff() < 3.2F &&
        std::abs(other->box.center().z() - piece.box.center().z()) < 0.8F) {
      around.extend(other->box.center());
    }
  }
  return !around.isEmpty() && around.sizes().y() > 0.8F ? around.center().y() : lips - 0.1F;
}

void name_mouth_pieces(const std::vector<Piece*>& pieces, const Vec3& lips) {
  for (Piece* piece : pieces) {
    const float bite = bite_height(*piece, pieces, lips.y());
    const PieceBounds& box = piece->box;
    if (box.max().y() > bite + 1 && box.min().y() < bite - 1.2F && box.sizes().x() > 3) {
      // What is not sewn to the lips is gums, palate and tongue in one.
      piece->part = piece->touches_lips || piece->middles == 0 ? Part::cavity : Part::tongue;
    } else if (box.sizes().minCoeff() > 0.3F && box.sizes().z() > 2.5F && box.sizes().x() > 2 &&
               piece->middles > 0 && box.center().y() < bite + 0.4F) {
      piece->part = Part::tongue;
    } else {
      piece->part = box.center().y() > bite ? Part::upper_teeth : Part::lower_teeth;
    }
  }
}

/// Some hundreds of a part's vertices.
std::vector<Vec3> samples_of(const Head& head, Part part) {
  const auto stride = std::ranges::count(head.parts, part) / 500 + 1;
  std::vector<Vec3> samples;
  for (int vertex = 0, seen = 0; vertex < head.vertex_count(); ++vertex) {
    if (head.parts[vertex] == part && seen++ % stride == 0)
      samples.push_back(head.vertices[vertex]);
  }
  return samples;
}

Vec3 nearest_of(const std::vector<Vec3>& points, const Vec3& place) {
  return *std::ranges::min_element(
      points, {}, [&](const Vec3& point) { return (point - place).squaredNorm(); });
}

}  // namespace

void name_pieces(const FaceShape& shape, Figure& figure) {
  constexpr int kLandmarksOnSkin = 40;
  Head& head = figure.head;
  const std::vector<int> roots = pieces_of(head.triangles, welds_of(head.vertices));
  std::map<int, Piece> pieces;
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex)
    pieces[roots[vertex]].box.extend(head.vertices[vertex]);
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    Piece& piece = pieces[roots[vertex]];
    const Vec3 offset = head.vertices[vertex] - piece.box.center();
    if (std::hypot(offset.x(), offset.z()) < 0.8F) ++piece.middles;
    if ((head.vertices[vertex] - shape[kInnerUpperLip.front()]).norm() < 0.4F)
      piece.touches_lips = true;
  }
  const DepthView front(head.vertices, head.triangles, Eigen::Affine3f(Eigen::Scaling(1 / 12.0F)),
                        256);
  for (const Vec3& landmark : shape) {
    const Eigen::Vector3i pixel = front.to_pixels(landmark).cast<int>();
    const int index = front.triangle_at(pixel.x(), pixel.y());
    const bool is_there = (front.surface_at(landmark).value_or(landmark) - landmark).norm() < 0.4F;
    if (index != kNoTriangle && is_there) ++pieces[roots[head.triangles[index][0]]].landmarks;
  }
  const Vec3 lips = Rims(shape, kMouth).centre();
  const std::array eyes{Rims(shape, kLeft).centre(), Rims(shape, kRight).centre()};
  std::vector<Piece*> in_mouth;
  for (auto& [root, piece] : pieces) {
    if (piece.box.sizes().isZero()) continue;
    if (is_eyeball(piece.box, eyes[kLeft])) {
      piece.part = Part::left_eye;
    } else if (is_eyeball(piece.box, eyes[kRight])) {
      piece.part = Part::right_eye;
    } else if (piece.landmarks >= kLandmarksOnSkin && piece.box.sizes().maxCoeff() > 4.5F) {
      piece.part = Part::skin;
    } else if (is_in_mouth(piece.box, lips)) {
      in_mouth.push_back(&piece);
    }
  }
  // More pieces than a mouth has teeth are loose triangles, and comparing them all would be slow.
  if (in_mouth.size() < 1000) name_mouth_pieces(in_mouth, lips);
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex)
    head.parts[vertex] = pieces[roots[vertex]].part;
}

void hang_lashes(const Rims& rims, const Head& head, std::vector<Flap>& flaps) {
  constexpr float kLashReach = 3;
  const std::vector<int> roots = pieces_of(head.triangles, welds_of(head.vertices));
  std::map<int, std::pair<PieceBounds, Eigen::AlignedBox1f>>
      pieces;  // with heights over the middle
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (head.parts[vertex] != Part::surround) continue;
    const Vec3& point = head.vertices[vertex];
    auto& [box, heights] = pieces[roots[vertex]];
    box.extend(point);
    if (rims.inset(point.x()) > 0.7F)
      heights.extend(Eigen::Matrix<float, 1, 1>(point.y() - rims.middle_at(point.x()).y()));
  }
  flaps.resize(head.vertices.size());
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    const Vec3& point = head.vertices[vertex];
    if (head.parts[vertex] != Part::surround || (point - rims.centre()).norm() > kLashReach)
      continue;
    const auto& [box, heights] = pieces[roots[vertex]];
    // One piece may hold both eyes' lashes, but hair is taller and brows are higher.
    if (box.sizes().y() > 3.5F || box.min().y() > rims.at(rims.centre().x(), true).y() + 0.2F)
      continue;
    const bool is_one_sided = !heights.isEmpty() && std::abs(heights.center()[0]) > 0.3F;
    flaps[vertex] = {
        static_cast<std::int8_t>(rims.opening()),
        is_one_sided ? heights.center()[0] > 0 : point.y() > rims.middle_at(point.x()).y()};
  }
}

void clear_eye(const Model& model, const Rims& rims, Figure& figure) {
  const Head& head = figure.head;
  const std::vector<int> roots = pieces_of(head.triangles, welds_of(head.vertices));
  std::map<int, PieceBounds> films;
  for (int index = 0; index < figure.triangle_count(); ++index) {
    const Triangle& corners = head.triangles[index];
    const Material& material = model.materials[figure.materials[index]];
    if (head.parts[corners[0]] == Part::surround && !material.picture &&
        (material.uses_alpha || rims.is_near(figure.centre_of(corners), -0.15F))) {
      films[roots[corners[0]]];
    }
  }
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (films.contains(roots[vertex])) films[roots[vertex]].extend(head.vertices[vertex]);
  }
  figure.drop_triangles([&](int index) {
    const auto film = films.find(roots[head.triangles[index][0]]);
    return film != films.end() && is_at_eye(film->second, rims.centre());
  });
}

PieceBounds bounds_of(const Head& head, Part part) {
  PieceBounds box;
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (head.parts[vertex] == part) box.extend(head.vertices[vertex]);
  }
  return box;
}

void rig_own_eye(Side side, const Head& head, Rig& rig) {
  const PieceBounds box = bounds_of(head, eye_part(side));
  // The model may have only the front of the ball.
  const float radius = std::max(box.sizes().x() / 2, 1.1F);
  const Vec3 centre(
      box.center().x(), box.center().y(),
      box.sizes().z() > 1.8F * radius ? box.min().z() + radius : box.max().z() - radius);
  const auto first =
      static_cast<int>(std::ranges::find(head.parts, eye_part(side)) - head.parts.begin());
  std::vector<float> weights;
  for (int vertex = first; vertex < head.vertex_count(); ++vertex) {
    if (head.parts[vertex] != eye_part(side)) continue;
    weights.resize(vertex - first);
    weights.push_back(1);
    rig.shifts[fap("thrust_l_eyeball") + side].push_back({vertex, Vec3::UnitZ()});
  }
  rig.turns.push_back({fap("pitch_l_eyeball") + side, centre, Vec3::UnitX(), first, weights});
  rig.turns.push_back({fap("yaw_l_eyeball") + side, centre, Vec3::UnitY(), first, weights});
}

void rig_own_mouth(const Head& head, Rig& rig) {
  const std::vector<Vec3> upper = samples_of(head, Part::upper_teeth);
  const std::vector<Vec3> lower = samples_of(head, Part::lower_teeth);
  const PieceBounds tongue = bounds_of(head, Part::tongue);
  const bool has_gums = !upper.empty() && !lower.empty() &&
                        tongue.intersects(bounds_of(head, Part::upper_teeth)) &&
                        tongue.max().y() > bounds_of(head, Part::upper_teeth).center().y();
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    const Part part = head.parts[vertex];
    if (part != Part::lower_teeth && part != Part::tongue) continue;
    const Vec3& point = head.vertices[vertex];
    float on_jaw = 1;
    float freedom = part == Part::tongue ? 1 : 0;
    if (part == Part::tongue && has_gums) {
      const Vec3 tooth = nearest_of(lower, point);
      on_jaw = ease(0.5F, 0.1F, point.y() - (tooth.y() + nearest_of(upper, point).y()) / 2);
      freedom = on_jaw *
                ease(0.2F, 0.7F, tooth.z() - point.z() + std::abs(tooth.x()) - std::abs(point.x()));
    }
    const auto carry = [&](int number, float share) {
      if (share > 0)
        rig.shifts[number].push_back({vertex, share * direction_of(fap_spec(number).positive)});
    };
    for (const int number : {fap("open_jaw"), fap("thrust_jaw"), fap("shift_jaw")})
      carry(number, on_jaw);
    const float back = tongue.max().z() - point.z() - (has_gums ? 1 : 0.0F);
    for (const int number :
         {fap("shift_tongue_tip"), fap("raise_tongue_tip"), fap("thrust_tongue_tip")}) {
      carry(number, freedom * ease(3, 0.3F, back));
    }
    carry(fap("raise_tongue"), freedom * ease(2.2F, 0, std::abs(back - 2.2F)));
  }
}

}  // namespace snhc
