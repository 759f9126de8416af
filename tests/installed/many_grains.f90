! Single pairs, a periodic sum, and tables in files, for the supersonic wake. It reads a separation,
! and prints each answer on a line after its label. With an argument, it loads that table by itself
! and does not make one.
program many_grains
  use etawake
  implicit none
  real(c_double), target :: places(3, 2) = 0, sizes(2) = [2, 3], forces(3, 2)
  real(c_double) :: apart(3), first(3, 2), second(3, 2)
  integer(c_int8_t) :: cause(2)
  integer(c_int8_t), allocatable :: bytes(:)
  character(len=:), allocatable :: note
  character(len=200) :: given
  type(etawake_forces) :: sums
  type(etawake_table_info) :: info
  type(etawake_error) :: error
  type(c_ptr) :: plasma, plan, made, table

  read *, apart
  call get_command_argument(1, given)
  if (given == '') then
    plasma = etawake_plasma_new()
    call check(etawake_plasma_add(plasma, etawake_species(omega_p=1d0, v_th=1d0), error))
    call check(etawake_plasma_add(plasma, etawake_species(model=ETAWAKE_STATIC, k_debye=0.125d0), error))
    call check(etawake_plan_new(plasma, etawake_options(speed=32d0), plan, error))
    call check(etawake_table_new(plan, etawake_table_options(radius=2 * norm2(apart), tolerance=1d-3), &
                                 made, error))
    call check(etawake_table_pair(made, apart, first(:, 1), second(:, 1), error))
    call say('made', first(:, 1))
    call check(etawake_table_write(made, 'fortran.table', error, 'an older note'))
    call check(etawake_table_write(made, 'fortran.table  ', error, 'from Fortran  '))
    call check(etawake_table_save(made, bytes, error))
    call check(etawake_table_load(bytes, plan, table, error))
    call check(etawake_table_pair(table, 3 * apart, first(:, 1), second(:, 1), error))
    call say('solved', first(:, 1))
    call etawake_table_free(table)
    call refusal('short', etawake_table_load(bytes(:size(bytes) - 8), plan, table, error))
    call refusal('no_folder', etawake_table_write(made, 'absent/fortran.table', error))
    call refusal('folder', etawake_table_write(made, 'stage', error))
    call refusal('absent', etawake_table_read(repeat('absent/', 100), plan, table, error))
    call refusal('foreign', etawake_table_read('fortran_many_grains', plan, table, error))
    call etawake_table_free(made)
    call etawake_plan_free(plan)
    call etawake_plasma_free(plasma)
    deallocate (bytes)
    given = 'fortran.table'
  end if

  call check(etawake_table_read(given, c_null_ptr, table, error))
  call check(etawake_table_describe(table, info, error))
  call check(etawake_table_note(table, note, error))
  print '(2a)', 'note ', note(:index(note//new_line('a'), new_line('a')) - 1)//'|'
  deallocate (note)
  call check(etawake_table_write(table, 'again.table', error))
  call check(etawake_table_pair(table, apart, first(:, 1), second(:, 1), error))
  call say('pair', [first(:, 1), second(:, 1)] * info%force_factor)
  call check(etawake_table_pairs(table, reshape([-apart, 3 * apart], [3, 2]), first, second, cause, error))
  call say('pairs', [second(:, 1), first(:, 1)] * info%force_factor)
  print *, 'causes', cause == [ETAWAKE_CAUSE_NONE, ETAWAKE_CAUSE_NO_PLAN]
  call refusal('shapes', etawake_table_pairs(table, places, first(:, :1), second, cause, error))

  ! They meet only through the box's walls.
  places(:, 1) = apart + [5, 0, -10] * norm2(apart)
  sums%forces = c_loc(forces)
  call check(etawake_table_forces(table, pair_in_box(1.5d0), sums, error))
  call say('periodic', [forces * info%force_factor, real(sums%pairs, c_double)])
  call refusal('small_box', etawake_table_forces(table, pair_in_box(3d0), sums, error))
  call etawake_table_free(table)

contains

  type(etawake_charges) function pair_in_box(cutoff)
    real(c_double), intent(in) :: cutoff
    pair_in_box = etawake_charges(count=2, positions=c_loc(places), charges=c_loc(sizes), &
                                  box=[5, 0, 5] * norm2(apart), cutoff=cutoff * norm2(apart))
  end function

  subroutine say(label, values)
    character(len=*), intent(in) :: label
    real(c_double), intent(in) :: values(:)
    print '(a, *(es26.17e3))', label, values
  end subroutine

  subroutine refusal(label, code)
    character(len=*), intent(in) :: label
    integer(c_int), intent(in) :: code
    print '(a, 1x, i0, 1x, a)', label, code, etawake_message(error)
  end subroutine

  include 'check.inc'
end program
