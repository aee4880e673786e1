! The memory for applying one factorization: one for each concurrent caller.
module midbf_workspaces
  use midbf_arrays
  use midbf_factorizations
  use midbf_messages
  use midbf_operators
  implicit none
  private

  type, public, extends(linear_operator) :: midbf_workspace
    private
    type(c_ptr) :: handle = c_null_ptr
    type(extents) :: grids(2)
  contains
    procedure :: create, apply_arrays, destroy
  end type

contains

  ! Makes room for `batch` vectors together, and `threads` threads (0: the factorization's count).
  subroutine create(self, factorization, batch, threads, stat, errmsg)
    class(midbf_workspace), intent(inout) :: self
    type(midbf_factorization), intent(in) :: factorization
    integer, intent(in) :: batch, threads
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call self%destroy()
    self%grids(1) = as_extents(factorization%grid(MIDBF_ROWS))
    self%grids(2) = as_extents(factorization%grid(MIDBF_COLUMNS))
    call finish(c_workspace_create(factorization_handle(factorization), wide(batch), &
                                   wide(threads), self%handle), stat, errmsg)
  end subroutine

  subroutine apply_arrays(self, operation, input, output, stat, errmsg)
    class(midbf_workspace), intent(in) :: self
    integer, intent(in) :: operation
    type(array), intent(in) :: input, output
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call apply_checked(c_workspace_apply_typed, self%handle, self%grids, operation, input, output, &
                       stat, errmsg)
  end subroutine

  subroutine destroy(self)
    class(midbf_workspace), intent(inout) :: self
    call c_workspace_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine
end module
