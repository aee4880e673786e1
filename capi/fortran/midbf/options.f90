! Options. One on which nothing was set stands for the defaults.
module midbf_option_sets
  use midbf_callbacks
  use midbf_messages
  implicit none
  private
  public :: options_handle

  type, public :: midbf_options
    private
    type(c_ptr) :: handle = c_null_ptr
    type(closure), pointer :: progress => null()
  contains
    procedure :: set, set_progress, set_monitor, destroy
  end type

contains

  type(c_ptr) function options_handle(options)
    type(midbf_options), intent(in), optional :: options
    options_handle = c_null_ptr
    if (present(options)) options_handle = options%handle
  end function

  integer(c_int) function opened(self)
    class(midbf_options), intent(inout) :: self
    opened = MIDBF_SUCCESS
    if (.not. c_associated(self%handle)) opened = c_options_create(self%handle)
  end function

  ! Changes the options that are named. `adaptive_rank` goes with `basis_rank`; it is on by default.
  ! New arguments go last, so that calls by position keep their meaning.
  subroutine set(self, tolerance, threads, seed, memory_limit, keep_inexact, batch, method, &
                 precision, unwrapping, jump_threshold, phase_rank, phase_oversampling, &
                 basis_rank, adaptive_rank, basis_oversampling, sampling, leaf_size, stat, errmsg, &
                 check, applies, real, single)
    class(midbf_options), intent(inout) :: self
    real(c_double), intent(in), optional :: tolerance, jump_threshold
    integer(c_int64_t), intent(in), optional :: seed, memory_limit
    logical, intent(in), optional :: keep_inexact, adaptive_rank, real, single
    integer, intent(in), optional :: threads, batch, method, precision, unwrapping, phase_rank, &
                                     phase_oversampling, basis_rank, basis_oversampling, sampling, &
                                     leaf_size, check, applies
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: s, adaptive
    adaptive = 1
    if (present(adaptive_rank)) adaptive = merge(1, 0, adaptive_rank)
    s = opened(self)
    if (s == 0 .and. present(tolerance)) s = c_options_set_tolerance(self%handle, tolerance)
    if (s == 0 .and. present(threads)) s = c_options_set_threads(self%handle, wide(threads))
    if (s == 0 .and. present(seed)) s = c_options_set_seed(self%handle, seed)
    if (s == 0 .and. present(memory_limit)) &
      s = c_options_set_memory_limit(self%handle, memory_limit)
    if (s == 0 .and. present(keep_inexact)) &
      s = c_options_set_keep_inexact(self%handle, merge(1, 0, keep_inexact))
    if (s == 0 .and. present(batch)) s = c_options_set_batch(self%handle, wide(batch))
    if (s == 0 .and. present(applies)) s = c_options_set_applies(self%handle, wide(applies))
    if (s == 0 .and. present(check)) s = c_options_set_check(self%handle, check)
    if (s == 0 .and. present(real)) s = c_options_set_real(self%handle, merge(1, 0, real))
    if (s == 0 .and. present(single)) s = c_options_set_single(self%handle, merge(1, 0, single))
    if (s == 0 .and. present(method)) s = c_options_set_method(self%handle, method)
    if (s == 0 .and. present(precision)) s = c_options_set_precision(self%handle, precision)
    if (s == 0 .and. present(unwrapping)) s = c_options_set_unwrapping(self%handle, unwrapping)
    if (s == 0 .and. present(jump_threshold)) &
      s = c_options_set_jump_threshold(self%handle, jump_threshold)
    if (s == 0 .and. present(phase_rank)) &
      s = c_options_set_phase_rank(self%handle, wide(phase_rank))
    if (s == 0 .and. present(phase_oversampling)) &
      s = c_options_set_phase_oversampling(self%handle, wide(phase_oversampling))
    if (s == 0 .and. present(basis_rank)) &
      s = c_options_set_basis_rank(self%handle, wide(basis_rank), adaptive)
    if (s == 0 .and. present(basis_oversampling)) &
      s = c_options_set_basis_oversampling(self%handle, wide(basis_oversampling))
    if (s == 0 .and. present(sampling)) s = c_options_set_sampling(self%handle, sampling)
    if (s == 0 .and. present(leaf_size)) s = c_options_set_leaf_size(self%handle, wide(leaf_size))
    call finish(s, stat, errmsg)
  end subroutine

  ! Hands `callback` to either of the C ABI's setters if it is `wanted`, and removes it if not.
  integer(c_int) function listen(self, c_set, callback, wanted) result(s)
    class(midbf_options), intent(inout) :: self
    procedure(c_options_set_progress) :: c_set
    type(c_funptr), value :: callback  ! by reference, gfortran would need a text relocation
    logical, intent(in) :: wanted
    s = opened(self)
    if (s == 0) s = c_set(self%handle, merge(callback, c_null_funptr, wanted), c_loc(self%progress))
  end function

  ! `context` needs the TARGET attribute. Without `progress`, the callback is removed.
  subroutine set_progress(self, progress, context, stat, errmsg)
    class(midbf_options), intent(inout) :: self
    procedure(midbf_progress_callback), optional :: progress
    class(*), target, optional :: context
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call enclose(self%progress, context)
    if (present(progress)) self%progress%progress => progress
    call finish(listen(self, c_options_set_progress, c_funloc(on_progress), present(progress)), &
                stat, errmsg)
  end subroutine

  ! In place of set_progress, to hear of the whole call and its cost as well.
  subroutine set_monitor(self, monitor, context, stat, errmsg)
    class(midbf_options), intent(inout) :: self
    procedure(midbf_monitor_callback), optional :: monitor
    class(*), target, optional :: context
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call enclose(self%progress, context)
    if (present(monitor)) self%progress%monitor => monitor
    call finish(listen(self, c_options_set_monitor, c_funloc(on_monitor), present(monitor)), &
                stat, errmsg)
  end subroutine

  subroutine destroy(self)
    class(midbf_options), intent(inout) :: self
    call c_options_destroy(self%handle)
    self%handle = c_null_ptr
    if (associated(self%progress)) deallocate (self%progress)
  end subroutine
end module
