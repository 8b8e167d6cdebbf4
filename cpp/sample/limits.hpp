#pragma once

namespace hc {

// The highest order of L-moment or PWM. Beyond it the recurrence for the weights loses digits on
// samples that are little longer than the order.
inline constexpr int kHighestOrder = 24;

// The most values trimmed at either end, and the highest power of F or 1 - F in a general PWM.
inline constexpr int kMostTrimmed = 100;

}  // namespace hc
