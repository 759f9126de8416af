! The forces, the table, the fit, the extrema and the shares of the drag, for the supersonic wake.
! It reads one grain's place, and prints each answer on a line.
program grains
  use etawake
  implicit none
  real(c_double), target :: places(3, 2) = 0, sizes(2) = [1, 1], forces(3, 2)
  real(c_double) :: shares(2)
  type(etawake_charges) :: charges
  type(etawake_forces) :: sums
  type(etawake_table_info) :: info
  type(etawake_point_wake) :: fit
  type(etawake_extrema) :: extrema
  type(etawake_error) :: error
  type(c_ptr) :: plasma, plan, table

  read *, places(:, 2)
  charges = etawake_charges(count=2, positions=c_loc(places), charges=c_loc(sizes))
  sums%forces = c_loc(forces)
  plasma = etawake_plasma_new()
  call check(etawake_plasma_add(plasma, etawake_species(omega_p=1d0, v_th=1d0), error))
  call check(etawake_plasma_drag_shares(plasma, 4d0, [100d0], shares, error))
  print *, shares(1)
  call check(etawake_plasma_add(plasma, etawake_species(model=ETAWAKE_STATIC, k_debye=0.125d0), error))
  call check(etawake_plasma_extrema(plasma, 32d0, 0d0, extrema, error))
  print *, extrema%minimum_x, extrema%minimum_phi

  call check(etawake_plan_new(plasma, etawake_options(speed=32d0, fields=ETAWAKE_ELECTRIC), plan, error))
  call check(etawake_plan_forces(plan, charges, sums, error))
  print *, forces(:, 2), sums%solved_pairs
  call check(etawake_table_new(plan, etawake_table_options(radius=2 * norm2(places), tolerance=1d-3), &
                               table, error))
  call check(etawake_table_describe(table, info, error))
  call check(etawake_table_forces(table, charges, sums, error))
  print *, forces(:, 2), sums%solved_pairs
  call check(etawake_plan_fit_point_wake(plan, etawake_fit_options(screening_length=8d0), fit, error))
  print *, info%tolerance, fit%screening_length, fit%offset(1) + fit%distance
  call etawake_table_free(table)
  call etawake_plan_free(plan)
  call etawake_plasma_free(plasma)

contains

  include 'check.inc'
end program
