#include <algorithm>

#include "face/formats/gltf_format.h"
#include "face/formats/json_field.h"
#include "face/formats/model_limits.h"
#include "face/formats/readers.h"

namespace snhc {
namespace {

constexpr std::size_t kMostTables = 4096;

Vec3 point_of(const JsonField& field) {
  if (!field) field.fail("is missing");
  Vec3 point;
  field.numbers({point.data(), 3});
  return point;
}

int fap_of(const JsonField& field) {
  if (field.index(kFapCount + 1) < kFirstLowLevelFap) field.fail("is no low-level FAP");
  return field.index(kFapCount + 1);
}

/// The target becomes part of the tables. One that moves nothing is not in the file.
std::vector<VertexShift> take_target(const JsonField& name, Model& model) {
  const auto found = std::ranges::find(model.targets, name.text(), &MorphTarget::name);
  if (found == model.targets.end()) return {};
  std::vector<VertexShift> shifts = std::move(found->shifts);
  model.targets.erase(found);
  return shifts;
}

Morph morph_of(const JsonField& entry, Model& model) {
  Morph morph{{},
              entry["offset"].number(0),
              entry["low"].number(-INFINITY),
              entry["high"].number(INFINITY),
              take_target(entry["target"], model)};
  for (const JsonField& term : entry["terms"].items())
    morph.terms.push_back({fap_of(term.item(0)), term.item(1).number()});
  if (morph.terms.empty()) entry["terms"].fail("is empty");
  return morph;
}

Turn turn_of(const JsonField& entry, std::size_t vertex_count) {
  Turn turn{fap_of(entry["fap"]),
            point_of(entry["centre"]),
            point_of(entry["axis"]),
            entry["first"].index(vertex_count),
            {}};
  if (!std::isnormal(turn.axis.norm())) entry["axis"].fail("has no direction");
  for (const JsonField& run : entry["runs"].items()) {
    const std::size_t room = vertex_count - turn.first_vertex - turn.weights.size();
    turn.weights.insert(turn.weights.end(), run.item(0).index(room + 1), run.item(1).number());
  }
  return turn;
}

}  // namespace

void read_gltf_extras(const JsonField& extras, Model& model, WorkBudget& budget) {
  if (const std::size_t version = extras["version"].whole(1); version != kGltfExtrasVersion) {
    extras.fail("has version " + std::to_string(version) + "; only version " +
                std::to_string(kGltfExtrasVersion) + " is known");
  }
  // Another program has changed the mesh, and has copied the block without knowing it.
  if (!extras || extras["vertices"].whole() != model.vertices.size()) return;
  for (int index = 0; index < kFeaturePointCount; ++index) {
    if (const JsonField point = extras["featurePoints"][kFeaturePoints[index].name])
      model.feature_points[index] = point_of(point);
  }
  if (!extras["tables"]) return;
  check_limit(extras["tables"].size(), kMostTables, "tables");
  Rig& tables = model.tables.emplace();
  std::size_t turned = 0;
  for (const JsonField& entry : extras["tables"].items()) {
    budget.spend(model.targets.size());
    if (entry["terms"]) {
      tables.morphs.push_back(morph_of(entry, model));
    } else if (entry["axis"]) {
      tables.turns.push_back(turn_of(entry, model.vertices.size()));
      budget.spend(tables.turns.back().weights.size());
      check_limit(turned += tables.turns.back().weights.size(), kMaxModelShifts, "turned vertices");
    } else {
      const float value = entry["value"].number();
      if (std::abs(value) < 1) entry["value"].fail("is under 1");
      std::vector<VertexShift>& shifts = tables.shifts[fap_of(entry["fap"])];
      for (const auto& [vertex, shift] : take_target(entry["target"], model))
        shifts.push_back({vertex, shift / value});
    }
  }
}

}  // namespace snhc
