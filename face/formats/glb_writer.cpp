#include <Eigen/Geometry>
#include <algorithm>
#include <map>
#include <numeric>

#include "face/formats/gltf_builder.h"
#include "face/formats/writers.h"

namespace snhc {
namespace {

using Json = GltfBuilder::Json;

/// The FAP value at which its target has the weight 1: a whole distance, or a radian.
float full_value(int number) {
  return fap_spec(number).unit == Fapu::au ? 1 / kAngleUnit : kFapuPerDistance;
}

Json json_of(const Vec3& point) { return {point.x(), point.y(), point.z()}; }

Eigen::Vector4f light_in(const Rgba& colour) {
  const auto share = [&](int channel) { return static_cast<float>(colour[channel]) / UINT8_MAX; };
  return Eigen::Vector4f(light_of(share(0)), light_of(share(1)), light_of(share(2)), share(3))
      .cwiseMin(1);
}

/// Smooth across seams.
std::vector<Vec3> normals_of(const Model& model) {
  std::vector<Vec3> normals(model.vertices.size(), Vec3::Zero());
  const std::vector<Vec3>& at = model.vertices;
  for (const auto& [a, b, c] : model.triangles) {
    for (const int vertex : {a, b, c}) normals[vertex] += (at[b] - at[a]).cross(at[c] - at[a]);
  }
  std::vector<int> order(at.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int v) { return std::array{at[v].x(), at[v].y(), at[v].z()}; });
  for (std::size_t begin = 0, end = 0; begin < order.size();) {
    Vec3 sum = normals[order[end++]];
    while (end < order.size() && at[order[end]] == at[order[begin]]) sum += normals[order[end++]];
    const float largest = sum.cwiseAbs().maxCoeff();
    const Vec3 normal = largest > 0 ? Vec3(sum / largest).normalized() : Vec3(0, 0, 1);
    while (begin < end) normals[order[begin++]] = normal;
  }
  return normals;
}

/// As pairs of a count and a weight.
Json runs_of(const Turn& turn) {
  Json runs = Json::array();
  for (auto begin = turn.weights.begin(), end = begin; begin != turn.weights.end(); begin = end) {
    while (++end != turn.weights.end() && *end == *begin) continue;
    runs.push_back({end - begin, *begin});
  }
  return runs;
}

class GlbWriter {
 public:
  GlbWriter(const Model& model, const ModelAnimation* animation)
      : model_(model), animation_(animation), normals_(normals_of(model)) {}

  Bytes write() {
    for (const MorphTarget& target : model_.targets) add_target(target.name, target.shifts, 1);
    for (int index = 0; index < kFeaturePointCount; ++index) {
      if (const auto& point = model_.feature_points[index])
        extras_["featurePoints"][std::string(kFeaturePoints[index].name)] = json_of(*point);
    }
    if (model_.tables) add_tables(*model_.tables);
    if (!extras_.is_null()) {
      extras_["version"] = kGltfExtrasVersion;
      extras_["vertices"] = model_.vertices.size();
      file_["extras"]["snhc"] = extras_;
    }
    for (const Material& material : model_.materials) add_material(material);
    // A mesh for each part keeps the parts' names.
    for (const ModelPart& part : model_.parts) {
      if (part.triangle_count > 0) add_part(part);
    }
    if (animation_ != nullptr) add_skin();
    file_["scene"] = file_.add("scenes", {{"nodes", roots_}});
    return file_.finish();
  }

 private:
  std::string add_target(std::string name, std::vector<VertexShift> shifts, float scale) {
    while (std::ranges::count(targets_, name, &MorphTarget::name) > 0) name += '_';
    std::ranges::stable_sort(shifts, {}, &VertexShift::vertex);
    std::vector<VertexShift> sums;
    for (const auto& [vertex, shift] : shifts) {
      if (sums.empty() || sums.back().vertex != vertex) sums.push_back({vertex, Vec3::Zero()});
      sums.back().shift += scale * shift;
    }
    targets_.push_back({name, std::move(sums)});
    weights_.emplace_back();
    return name;
  }

  void add_tables(const Rig& tables) {
    Json& entries = extras_["tables"] = Json::array();
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
      if (tables.shifts[number].empty()) continue;
      const float full = full_value(number);
      const std::string name =
          add_target(std::string(fap_spec(number).name), tables.shifts[number], full);
      weights_.back() = {{{number, 1 / full}}, 0, -INFINITY, INFINITY, {}};
      entries.push_back({{"target", name}, {"fap", number}, {"value", full}});
    }
    for (const Morph& morph : tables.morphs) {
      Json terms = Json::array();
      for (const auto& [number, factor] : morph.terms) terms.push_back({number, factor});
      const std::string name =
          add_target("morph" + std::to_string(entries.size()), morph.shifts, 1);
      weights_.back() = {morph.terms, morph.offset, morph.low, morph.high, {}};
      // An infinite bound is written as null.
      entries.push_back({{"target", name},
                         {"terms", terms},
                         {"offset", morph.offset},
                         {"low", morph.low},
                         {"high", morph.high}});
    }
    for (const Turn& turn : tables.turns) {
      entries.push_back({{"fap", turn.fap},
                         {"centre", json_of(turn.centre)},
                         {"axis", json_of(turn.axis)},
                         {"first", turn.first_vertex},
                         {"runs", runs_of(turn)}});
    }
  }

  void add_material(const Material& material) {
    const Eigen::Vector4f light = light_in(material.colour);
    Json surface{{"baseColorFactor", {light[0], light[1], light[2], light[3]}},
                 {"metallicFactor", 0},
                 {"roughnessFactor", 0.7}};
    if (material.picture && !model_.uv.empty()) {
      const auto [texture, is_new] = textures_.emplace(material.picture.get(), textures_.size());
      if (is_new) {
        const Json image{{"mimeType", "image/png"},
                         {"bufferView", file_.add_view(png_of(*material.picture))}};
        file_.add("textures", {{"source", file_.add("images", image)}});
      }
      surface["baseColorTexture"]["index"] = texture->second;
    }
    Json entry{{"name", material.name},
               {"pbrMetallicRoughness", surface},
               {"alphaMode", material.uses_alpha ? "BLEND" : "OPAQUE"},
               {"doubleSided", material.is_double_sided}};
    if (animation_ != nullptr && animation_->is_unlit) {
      entry["extensions"]["KHR_materials_unlit"] = Json::object();
      file_["extensionsUsed"] = Json::array({"KHR_materials_unlit"});
    }
    file_.add("materials", std::move(entry));
  }

  template <typename Values>
  std::size_t add_floats(const Values& values, int width,
                         GltfBuilder::Use use = GltfBuilder::kOther) {
    return file_.add_accessor(bytes_in(values), kGltfFloat, width, use);
  }

  Json attributes_of(const ModelPart& part) {
    const auto own = [&](const auto& all) {
      return std::span(all).subspan(part.first_vertex, part.vertex_count);
    };
    Json attributes{{"POSITION", add_floats(own(model_.vertices), 3, GltfBuilder::kVertices)},
                    {"NORMAL", add_floats(own(normals_), 3, GltfBuilder::kVertices)}};
    if (!model_.uv.empty())
      attributes["TEXCOORD_0"] = add_floats(own(model_.uv), 2, GltfBuilder::kVertices);
    if (!model_.colours.empty()) {
      std::vector<Eigen::Vector4f> lights;
      for (const Rgba& colour : own(model_.colours)) lights.push_back(light_in(colour));
      attributes["COLOR_0"] = add_floats(lights, 4, GltfBuilder::kVertices);
    }
    if (animation_ != nullptr) add_influences(own(animation_->influences), attributes);
    return attributes;
  }

  void add_influences(std::span<const std::vector<ModelAnimation::Influence>> vertices,
                      Json& attributes) {
    std::size_t most = 0;
    for (const auto& influences : vertices) most = std::max(most, influences.size());
    for (std::size_t first = 0; first < most; first += 4) {
      std::vector<std::uint16_t> joints;
      std::vector<float> weights;
      for (const auto& influences : vertices) {
        float sum = 0;
        for (const auto& influence : influences) sum += influence.weight;
        for (std::size_t at = first; at < first + 4; ++at) {
          joints.push_back(at < influences.size() ? influences[at].joint : 0);
          weights.push_back(at < influences.size() ? influences[at].weight / sum : 0);
        }
      }
      const std::string set = std::to_string(first / 4);
      attributes["JOINTS_" + set] =
          file_.add_accessor(bytes_in(joints), kGltfUint16, 4, GltfBuilder::kVertices);
      attributes["WEIGHTS_" + set] = add_floats(weights, 4, GltfBuilder::kVertices);
    }
  }

  void add_part(const ModelPart& part) {
    std::vector<int> indices;
    for (int triangle = 0; triangle < part.triangle_count; ++triangle) {
      for (const int vertex : model_.triangles[part.first_triangle + triangle])
        indices.push_back(vertex - part.first_vertex);
    }
    Json primitive{
        {"attributes", attributes_of(part)},
        {"indices", file_.add_accessor(bytes_in(indices), kGltfUint32, 1, GltfBuilder::kIndices)},
        {"material", part.material}};
    Json mesh{{"name", part.name}};
    std::vector<const Morph*> weights;
    for (std::size_t target = 0; target < targets_.size(); ++target) {
      const auto from = [&](int vertex) {
        return std::ranges::lower_bound(targets_[target].shifts, vertex, {}, &VertexShift::vertex);
      };
      const std::span own(from(part.first_vertex), from(part.first_vertex + part.vertex_count));
      if (own.empty()) continue;
      primitive["targets"].push_back(
          {{"POSITION", file_.add_shifts(own, part.first_vertex, part.vertex_count)}});
      mesh["extras"]["targetNames"].push_back(targets_[target].name);
      weights.push_back(&weights_[target]);
    }
    mesh["primitives"].push_back(std::move(primitive));
    Json node{{"name", part.name}, {"mesh", file_.add("meshes", std::move(mesh))}};
    if (animation_ != nullptr) node["skin"] = 0;
    roots_.push_back(file_.add("nodes", std::move(node)));
    if (animation_ == nullptr || weights.empty()) return;
    std::vector<float> keys;
    for (const FapAmounts& values : animation_->faps) {
      for (const Morph* morph : weights) keys.push_back(morph->weight(values));
    }
    add_channel(roots_.back(), "weights", add_floats(keys, 1));
  }

  void add_channel(std::size_t node, const char* path, std::size_t keys) {
    if (!times_) times_ = add_floats(animation_->times, 1);
    Json& animation = file_["animations"][0];
    animation["name"] = "track";
    animation["channels"].push_back(
        {{"sampler", animation["samplers"].size()}, {"target", {{"node", node}, {"path", path}}}});
    animation["samplers"].push_back({{"input", *times_}, {"output", keys}});
  }

  void add_skin() {
    std::vector<std::size_t> nodes;
    std::vector<Eigen::Matrix4f> inverses;
    for (const ModelAnimation::Joint& joint : animation_->joints) {
      nodes.push_back(
          file_.add("nodes", {{"name", joint.name}, {"translation", json_of(joint.pivot)}}));
      inverses.emplace_back(Eigen::Matrix4f::Identity()).topRightCorner<3, 1>() = -joint.pivot;
      add_channel(nodes.back(), "translation", add_floats(joint.places, 3));
      add_channel(nodes.back(), "rotation", add_floats(joint.rotations, 4));
    }
    roots_.push_back(file_.add("nodes", {{"name", "skeleton"}, {"children", nodes}}));
    file_.add("skins", {{"joints", nodes}, {"inverseBindMatrices", add_floats(inverses, 16)}});
  }

  const Model& model_;
  const ModelAnimation* animation_;  ///< may be null
  std::vector<Vec3> normals_;
  GltfBuilder file_;
  Json extras_;
  std::vector<MorphTarget> targets_;  ///< the model's own, then those of its tables
  std::vector<Morph> weights_;        ///< how FAPs weigh each target; without shifts
  std::map<const void*, std::size_t> textures_;
  std::vector<std::size_t> roots_;
  std::optional<std::size_t> times_;
};

}  // namespace

Bytes glb_of(const Model& model, const ModelAnimation* animation) {
  return GlbWriter(model, animation).write();
}

}  // namespace snhc
