// libgomp's threads do not survive a fork, and a parallel region in the child would wait for them
// for ever.
#pragma once

namespace midbf {

// Whether this process may be such a child. The host may have started the threads, and may have
// forked before it loaded this library.
bool threads_may_be_lost();

}  // namespace midbf
