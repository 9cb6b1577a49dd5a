#include "face/animation_tables.h"

#include <cmath>
#include <functional>
#include <string>

#include "codec/error.h"

namespace snhc {
namespace {

/// Beyond any FAP's value, and finite so that files can hold it.
constexpr float kEndless = 1e9F;

void require(bool holds, int fap, const char* fault) {
  if (!holds) throw DataError("the table of FAP " + std::to_string(fap) + " " + fault);
}

void check_vertex(int vertex, std::span<const Vec3> neutral, int fap) {
  require(vertex >= 0 && vertex < std::ssize(neutral), fap, "names a vertex that is not there");
}

void check(const FaceDefMesh& mesh, std::span<const Vec3> neutral) {
  const std::vector<float>& borders = mesh.borders;
  require(has_table(mesh.fap), mesh.fap, "is not allowed: that FAP deforms no model");
  require(borders.size() >= 2 &&
              std::ranges::all_of(borders, [](float border) { return std::isfinite(border); }) &&
              std::ranges::adjacent_find(borders, std::greater_equal()) == borders.end(),
          mesh.fap, "needs two or more borders that ascend");
  require(borders.size() == 2 || std::ranges::count(borders, 0.0F) == 1, mesh.fap,
          "needs a border at 0");
  for (const auto& [vertex, displacements] : mesh.rows) {
    check_vertex(vertex, neutral, mesh.fap);
    require(displacements.size() + 1 == borders.size() &&
                std::ranges::all_of(displacements, [](const Vec3& way) { return way.allFinite(); }),
            mesh.fap, "needs one finite displacement for each interval");
  }
}

std::vector<VertexShift> shifts_in(const FaceDefMesh& mesh, std::size_t interval) {
  std::vector<VertexShift> shifts;
  for (const auto& [vertex, displacements] : mesh.rows) {
    if (displacements[interval] != Vec3::Zero())
      shifts.push_back({vertex, displacements[interval]});
  }
  return shifts;
}

void add_mesh(const FaceDefMesh& mesh, Rig& rig) {
  const std::size_t count = mesh.borders.size() - 1;
  if (count == 1) {
    std::ranges::copy(shifts_in(mesh, 0), std::back_inserter(rig.shifts[mesh.fap]));
    return;
  }
  for (std::size_t interval = 0; interval < count; ++interval) {
    const float start = mesh.borders[interval];
    const float end = mesh.borders[interval + 1];
    const bool rises = start >= 0;
    const bool starts_table = interval == (rises ? 0 : count - 1);
    const bool is_outermost = interval == (rises ? count - 1 : 0);
    rig.morphs.push_back({.terms = {{mesh.fap, rises ? 1.0F : -1.0F}},
                          .offset = rises ? -start : end,
                          .low = starts_table ? -kEndless : 0,
                          .high = is_outermost ? kEndless : end - start,
                          .shifts = shifts_in(mesh, interval)});
  }
}

void add_transform(const FaceDefTransform& transform, std::span<const Vec3> neutral, Rig& rig) {
  const auto& [fap, field, vertices, centre, factor] = transform;
  require(has_table(fap), fap, "is not allowed: that FAP deforms no model");
  require(centre.allFinite() && factor.allFinite(), fap, "has a number that is not finite");
  for (const int vertex : vertices) check_vertex(vertex, neutral, fap);
  if (vertices.empty()) return;
  if (field == FaceDefTransform::Field::rotation) {
    const auto [first, last] = std::ranges::minmax(vertices);
    Turn turn{fap, centre, factor, first, std::vector<float>(last - first + 1)};
    for (const int vertex : vertices) turn.weights[vertex - first] = 1;
    rig.turns.push_back(std::move(turn));
    return;
  }
  for (const int vertex : vertices) {
    rig.shifts[fap].push_back({vertex, field == FaceDefTransform::Field::scale
                                           ? factor.cwiseProduct(neutral[vertex] - centre)
                                           : factor});
  }
}

}  // namespace

Rig rig_of_tables(const FaceDefTables& tables, std::span<const Vec3> neutral) {
  Rig rig;
  for (const FaceDefMesh& mesh : tables.meshes) {
    check(mesh, neutral);
    add_mesh(mesh, rig);
  }
  for (const FaceDefTransform& transform : tables.transforms)
    add_transform(transform, neutral, rig);
  return rig;
}

void add_tables(const FaceDefTables& tables, Model& model) {
  Rig rig = rig_of_tables(tables, model.vertices);
  const Rig old = std::move(model.tables).value_or(Rig{});
  const auto is_kept = [&](int number) {
    return std::ranges::count(tables.meshes, number, &FaceDefMesh::fap) == 0 &&
           std::ranges::count(tables.transforms, number, &FaceDefTransform::fap) == 0;
  };
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    if (is_kept(number)) rig.shifts[number] = old.shifts[number];
  }
  std::ranges::copy_if(old.morphs, std::back_inserter(rig.morphs), [&](const Morph& morph) {
    return morph.terms.size() != 1 || is_kept(morph.terms[0].fap);
  });
  std::ranges::copy_if(old.turns, std::back_inserter(rig.turns), is_kept, &Turn::fap);
  model.tables = std::move(rig);
}

}  // namespace snhc
