#include "face/portrait_view.h"

#include "face/portrait_head.h"

namespace snhc {

PortraitView::PortraitView(ByteSpan coded) : portrait_(read_portrait(coded)), backdrop_(portrait_) {
  if (portrait_.likeness) head_.emplace(portrait_head(*portrait_.likeness));
}

void PortraitView::advance(const FaceFrame& frame) {
  if (head_) pose_ = pose_of(frame, head_->head().fapus);
}

void PortraitView::draw(const PictureSpan& picture) {
  if (!portrait_.likeness || !head_) {
    backdrop_.draw(Vec2::Zero(), picture);
    return;
  }
  const Vec2 scale(share_of(picture.width(), portrait_.width),
                   share_of(picture.height(), portrait_.height));
  backdrop_.draw(shoulder_motion(*portrait_.likeness, pose_), picture);
  head_->paint(pose_, portrait_.likeness->camera.scaled(scale), picture);
}

}  // namespace snhc
