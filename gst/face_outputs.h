#pragma once

#include <vector>

#include "codec/face_frame.h"
#include "gst/glue/pointers.h"
#include "tracker/face_numbers.h"

// What faptrack needs to give several faces: its request pads, its neighbours, and its messages.
namespace snhc {

/// A `src_%u` pad of faptrack, which gives the face of that number.
class FacePad {
 public:
  /// The element's request pads, as they are now.
  static std::vector<FacePad> all_of(GstElement* element);

  [[nodiscard]] int face() const { return face_; }
  /// A pad that has been released counts as not linked.
  GstFlowReturn push(BufferPtr buffer) const;
  /// Sends an event that the `src` pad gets too. A stream-start is given an ID of its own.
  bool push(GstEvent* event) const;

 private:
  FacePad(GstPad* pad, int face);

  ObjectPtr<GstPad> pad_;
  int face_;
};

/// The result of pushing on two pads: a fault on either, or else the better of the two.
GstFlowReturn combine_flows(GstFlowReturn one, GstFlowReturn other);

/// The faces that `element` and all others of its type in its pipeline give.
FaceSet faces_in_pipeline(GstElement* element);

/// Posts "snhc-face" for the frame at `pts` of a picture of this size.
void post_face_message(GstElement* element, int face, const FaceFrame& frame, GstClockTime pts,
                       const GstSegment& segment, int width, int height);

}  // namespace snhc
