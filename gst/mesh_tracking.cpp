#include "gst/mesh_tracking.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "codec/text_lines.h"
#include "gst/glue/guard.h"
#include "gst/glue/object_masks.h"
#include "gst/glue/video_frame.h"
#include "mesh2d/resample.h"
#include "tracker/region.h"

namespace snhc {
namespace {

constexpr int kLeastNodes = 4;
/// Leaves room for the nodes that an outline or a grid adds.
constexpr int kMostNodes = kMaxMeshNodes / 4;

enum class TopologyKind : std::uint8_t { delaunay, uniform };

template <typename T>
T property_of(GstElement* element, const char* name) {
  T value{};
  g_object_get(element, name, &value, nullptr);
  return value;
}

std::string text_property(GstElement* element, const char* name) {
  const StringPtr text(property_of<gchar*>(element, name));
  return text ? text.get() : "";
}

const char* event_name(MeshEvent event) {
  constexpr std::array kNames{"", "lost", "scene-cut", "found"};
  return kNames.at(static_cast<std::size_t>(event));
}

/// The part of the picture that lies under the nodes; null if they are all outside it.
std::shared_ptr<const KeyTexture> texture_under(std::span<const Point> nodes,
                                                const PictureView& picture) {
  constexpr int kMargin = 4;  // for the filter that draws it
  const auto [least_x, most_x] = std::ranges::minmax(nodes, {}, &Point::x);
  const auto [least_y, most_y] = std::ranges::minmax(nodes, {}, &Point::y);
  const int left = (static_cast<int>(least_x.x) - kMargin) & ~1;
  const int top = (static_cast<int>(least_y.y) - kMargin) & ~1;
  const Box window = Box{left, top, static_cast<int>(most_x.x) + kMargin - left,
                         static_cast<int>(most_y.y) + kMargin - top}
                         .overlap({0, 0, picture.width(), picture.height()});
  if (window.empty()) return nullptr;
  return std::make_shared<const KeyTexture>(KeyTexture{
      window, Picture(picture.crop(window.left, window.top, window.width, window.height))});
}

}  // namespace

Properties MeshTracking::properties() {
  const GType topologies = enum_type(
      "GstMesh2dTopology",
      {{static_cast<int>(TopologyKind::delaunay), "Nodes on the outline and on detail", "delaunay"},
       {static_cast<int>(TopologyKind::uniform), "A grid over the outline's box", "uniform"}});
  const GType splits = enum_type(
      "GstMesh2dSplit",
      {{static_cast<int>(Split::falling), "From top left to bottom right", "falling"},
       {static_cast<int>(Split::rising), "From bottom left to top right", "rising"},
       {static_cast<int>(Split::alternate_falling), "In turn, falling first", "alternate-falling"},
       {static_cast<int>(Split::alternate_rising), "In turn, rising first", "alternate-rising"}});
  return {g_param_spec_string(
              "region", "Region",
              "The object's outline in the first frame, as \"x,y x,y x,y ...\" in pixels", nullptr,
              kSetAnyTime),
          g_param_spec_string("mask", "Mask",
                              "A picture file that is opaque, or else bright, where the object is",
                              nullptr, kSetAnyTime),
          g_param_spec_enum("topology", "Topology", "How the nodes are placed", topologies,
                            static_cast<int>(TopologyKind::delaunay), kSetBeforeStart),
          g_param_spec_enum("split", "Split", "The diagonals of a uniform mesh's cells", splits,
                            static_cast<int>(Split::falling), kSetBeforeStart),
          g_param_spec_int("nodes", "Nodes", "About how many nodes the mesh has", kLeastNodes,
                           kMostNodes, MeshDesign{}.nodes, kSetBeforeStart)};
}

MeshTracking::MeshTracking(GstElement* element) : element_(element), choice_(read_choice()) {
  design_.nodes = property_of<int>(element, "nodes");
  if (property_of<int>(element, "topology") == static_cast<int>(TopologyKind::uniform)) {
    design_.uniform = static_cast<Split>(property_of<int>(element, "split"));
  }
  // Fail before a camera is opened or a file is written.
  if (!choice_.region.empty()) parse_region(choice_.region);
  if (!choice_.mask.empty()) read_mask_file(choice_.mask, 1, 1);
}

void MeshTracking::set_caps(const GstCaps* caps) {
  const GstVideoInfo before = std::exchange(video_, video_info_of(caps));
  if (before.width != video_.width || before.height != video_.height) request_key();
}

MeshFrame MeshTracking::track(const PictureView& picture, GstBuffer* buffer) {
  follow_choice(buffer);
  auto [frame, event, confidence] = track_at_first_size(picture);
  if (event != MeshEvent::none) post(event_name(event), buffer, confidence);
  if (frame.topology) {
    topology_ = frame.topology;
    post("key", buffer, confidence);
  }
  if (!frame.nodes.empty() && std::exchange(owes_key_, false)) {
    frame.topology = topology_;
    frame.texture = texture_under(frame.nodes, picture);
  }
  return std::move(frame);
}

MeshTracking::Choice MeshTracking::read_choice() const {
  return {std::string(trimmed(text_property(element_, "region"))), text_property(element_, "mask")};
}

std::vector<Point> MeshTracking::chosen_outline(GstBuffer* buffer) const {
  const auto& [region, mask] = choice_;
  if (!region.empty() && !mask.empty()) throw Error("a region and a mask are both set; set one");
  if (!region.empty()) return check_region(parse_region(region), video_.width, video_.height);
  if (!mask.empty()) {
    const Plane<std::uint8_t> plane = read_mask_file(mask, video_.width, video_.height);
    try {
      return outline_of_mask(plane.view());
    } catch (const DataError& error) {
      throw DataError(mask + ": " + error.what());
    }
  }
  const auto alpha = alpha_mask(video_, buffer);
  return alpha ? outline_of_mask(alpha->view()) : std::vector<Point>{};
}

void MeshTracking::follow_choice(GstBuffer* buffer) {
  started_object_ = false;
  Choice choice = read_choice();
  if (tracker_ && choice == choice_) return;
  choice_ = std::move(choice);
  try {
    outline_ = chosen_outline(buffer);
    tracker_ = std::make_unique<MeshTracker>(outline_, design_);
  } catch (const Error& error) {
    if (!tracker_) throw;
    // A slip of the hand should not end a live stream.
    GST_ELEMENT_WARNING(element_, LIBRARY, SETTINGS, ("%s; the object stays", error.what()),
                        (nullptr));
    return;
  }
  first_frame_ = {0, 0, video_.width, video_.height};
  started_object_ = true;
  owes_key_ = false;
}

TrackedMesh MeshTracking::track_at_first_size(const PictureView& picture) {
  if (picture.width() == first_frame_.width && picture.height() == first_frame_.height) {
    return tracker_->track(picture);
  }
  Picture scaled(first_frame_.width, first_frame_.height);
  resample(picture, whole(picture.y), scaled.span());
  TrackedMesh tracked = tracker_->track(scaled.view());
  for (Point& node : tracked.frame.nodes) {
    node.x *= static_cast<float>(picture.width()) / static_cast<float>(scaled.width());
    node.y *= static_cast<float>(picture.height()) / static_cast<float>(scaled.height());
  }
  if (tracked.frame.texture) request_key();  // which cuts it anew, at this size
  return tracked;
}

void MeshTracking::post(const char* event, GstBuffer* buffer, float confidence) const {
  GstStructure* fields = gst_structure_new("snhc-mesh", "event", G_TYPE_STRING, event, "timestamp",
                                           G_TYPE_UINT64, GST_BUFFER_PTS(buffer), "confidence",
                                           G_TYPE_DOUBLE, static_cast<double>(confidence), nullptr);
  gst_element_post_message(element_, gst_message_new_element(GST_OBJECT(element_), fields));
}

}  // namespace snhc
