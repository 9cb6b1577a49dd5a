#include "face/muscles.h"

#include <Eigen/Geometry>
#include <cmath>

#include "face/skull.h"

namespace snhc {
namespace {

constexpr auto kLinear = MuscleKind::linear;
constexpr auto kSphincter = MuscleKind::sphincter;
constexpr int kMouthRegions = kUpperLip | kLowerLip | kCheek | kChin;

constexpr std::array<MuscleSpec, 22> kMuscles{{
    {"frontalis_inner", kLinear, true, 338, 336, 3.0F, 4.5F, 1.9F, kForehead},
    {"frontalis_middle", kLinear, true, 297, 334, 2.6F, 4.0F, 2.0F, kForehead},
    {"frontalis_outer", kLinear, true, 284, 300, 2.6F, 3.5F, 1.9F, kForehead},
    {"corrugator", kLinear, true, 9, 296, 2.6F, 3.8F, 1.6F, kForehead},
    {"depressor_supercilii", kLinear, true, 412, 336, 3.0F, 3.0F, 2.0F, kForehead},
    {"orbicularis_oculi", kSphincter, true, 386, 374, 4.4F, 4.8F, 0.8F, kForehead | kCheek},
    {"levator_labii_alaeque_nasi", kLinear, true, 417, 358, 2.4F, 3.0F, 1.3F,
     kNose | kCheek | kUpperLip},
    {"dilator_naris", kLinear, true, 280, 358, 1.5F, 1.5F, 1.6F, kNose | kCheek},
    {"levator_labii_superioris", kLinear, true, 350, 303, 2.5F, 3.6F, 1.0F, kUpperLip | kCheek},
    {"zygomatic_minor", kLinear, true, 340, 425, 2.8F, 3.6F, 1.5F, kUpperLip | kCheek},
    {"zygomatic_major", kLinear, true, 345, 287, 3.2F, 4.5F, 1.4F, kMouthRegions},
    {"levator_anguli_oris", kLinear, true, 349, 291, 2.4F, 3.6F, 1.2F, kMouthRegions},
    {"risorius", kLinear, true, 435, 287, 3.0F, 4.0F, 1.5F, kMouthRegions},
    {"depressor_anguli_oris", kLinear, true, 395, 291, 2.4F, 3.2F, 1.3F, kMouthRegions},
    {"depressor_labii_inferioris", kLinear, true, 377, 403, 2.5F, 3.2F, 1.2F, kLowerLip | kChin},
    {"incisivus", kLinear, true, 13, 287, 2.8F, 3.4F, 1.3F, kMouthRegions},
    {"mentalis", kLinear, false, 0, 199, 3.2F, 3.6F, 0.9F, kLowerLip | kChin},
    {"orbicularis_oris", kSphincter, false, 13, 14, 5.5F, 3.4F, 0.8F, kMouthRegions, 0.7F},
    {"orbicularis_oris_upper", kSphincter, false, 13, 14, 3.2F, 2.8F, 0.1F, kUpperLip, 1.2F},
    {"orbicularis_oris_lower", kSphincter, false, 13, 14, 3.2F, 2.8F, 0.1F, kLowerLip, 1.2F},
    {"compressor_labii_upper", kLinear, false, 152, 0, 3.4F, 2.6F, 1.1F, kUpperLip},
    {"compressor_labii_lower", kLinear, false, 168, 16, 3.4F, 3.2F, 1.4F, kLowerLip | kChin},
}};

constexpr auto kSidedMuscles = [] {
  std::array<Muscle, kActuatorCount - kFirstMuscle> muscles{};
  std::size_t count = 0;
  for (const MuscleSpec& spec : kMuscles) {
    muscles.at(count++) = {&spec, kLeft};
    if (spec.paired) muscles.at(count++) = {&spec, kRight};
  }
  return muscles;
}();
static_assert(kSidedMuscles.back().spec == &kMuscles.back());

int on_side(int left_vertex, Side side) {
  const FaceShape& shape = canonical_shape();
  const Vec3 place = shape[left_vertex].cwiseProduct(Vec3(outwards(side), 1, 1));
  const auto nearest = std::ranges::min_element(
      shape, {}, [&](const Vec3& vertex) { return (vertex - place).squaredNorm(); });
  return static_cast<int>(nearest - shape.begin());
}

/// The zone is measured on the canonical face, so that it holds the same skin on every head.
Vec3 linear_pull(const MuscleSpec& spec, int from, int to, int vertex, const Vec3& fibre) {
  const FaceShape& shape = canonical_shape();
  const Vec3 axis = shape[from] - shape[to];
  const Vec3 offset = shape[vertex] - shape[to];
  const float along = offset.dot(axis.normalized());
  const float across = (offset - along * axis.normalized()).norm();
  const float zone = ease(1, 0, std::hypot(across / spec.width, along / spec.length));
  return spec.force * zone * ease(1, 0.6F, along / axis.norm()) * fibre;
}

Vec3 sphincter_pull(const MuscleSpec& spec, const Vec3& offset) {
  const Vec2 in_ellipse(offset.x() / spec.width, offset.y() / spec.length);
  const float radius = in_ellipse.norm();
  const Vec2 squeeze = -2 * spec.force * ease(1, 0.4F, radius) * in_ellipse;
  return {squeeze.x(), squeeze.y(), spec.pout * ease(1, 0, radius)};
}

/// A vertex that stands for more skin has more of a muscle's fibres.
std::vector<float> fibre_shares() {
  constexpr float kUsualArea = 0.22F;  // square centimetres
  const FaceShape& shape = canonical_shape();
  std::vector<float> shares(kFaceVertexCount);
  for (const auto& [a, b, c] : skin_triangles()) {
    const float third = (shape[b] - shape[a]).cross(shape[c] - shape[a]).norm() / 6;
    for (const int corner : {a, b, c}) shares[corner] += third / kUsualArea;
  }
  for (float& share : shares) share = std::clamp(share, 0.9F, 3.5F);
  return shares;
}

}  // namespace

Region region_of(int vertex) {
  constexpr float kLipLine = -4.3F;
  const Vec3& place = canonical_shape()[vertex];
  const float aside = std::abs(place.x());
  if (std::hypot((aside - 3.2F) / 1.9F, (place.y() - 2.7F) / 1.3F) < 1) return kEyelid;
  if (place.y() > 2.7F) return kForehead;
  if (place.y() > -2.1F) return aside < 1.9F ? kNose : kCheek;
  if (place.y() < -6.5F) return aside < 4 ? kChin : kCheek;
  const bool in_corner = aside > 2.1F && std::abs(place.y() - kLipLine) < 0.06F;
  if (aside > 2.7F || in_corner) return kCheek;
  return place.y() > kLipLine ? kUpperLip : kLowerLip;
}

Muscle muscle_of(int actuator) { return kSidedMuscles[actuator - kFirstMuscle]; }

std::vector<VertexShift> muscle_pulls(const Muscle& muscle, const FaceShape& shape,
                                      const Skull& skull) {
  const MuscleSpec& spec = *muscle.spec;
  const int from = on_side(spec.from, muscle.side);
  const int to = on_side(spec.to, muscle.side);
  const Vec3 fibre =
      (skull.point_under(shape[from]) - skull.beneath(shape[to], kSkinThickness)).normalized();
  const Vec3 epicentre = (canonical_shape()[from] + canonical_shape()[to]) / 2;
  static const std::vector<float> fibres = fibre_shares();
  std::vector<VertexShift> pulls;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    if ((region_of(vertex) & spec.regions) == 0) continue;
    // Fibres wrap round the bone.
    const Vec3 normal = skull.height_of(shape[vertex]).slope.normalized();
    const Vec3 wrapped = fibre - fibre.dot(normal) * normal;
    const Vec3 pull = spec.kind == kLinear
                          ? linear_pull(spec, from, to, vertex, wrapped)
                          : sphincter_pull(spec, canonical_shape()[vertex] - epicentre);
    if (!pull.isZero()) pulls.push_back({vertex, fibres[vertex] * pull});
  }
  return pulls;
}

}  // namespace snhc
