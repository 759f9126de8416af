! A Maxwellian as a table, in a plasma and in a problem. It prints each answer on a line.
program tabulated
  use etawake
  implicit none
  integer, parameter :: rows = 81
  real(c_double), target :: v(rows), f(rows)
  real(c_double) :: force, v_th
  type(etawake_error) :: error
  type(c_ptr) :: plasma, problem
  integer :: row

  ! The thermal speed is 2 in the table, and so 1 with v_unit.
  v = [(0.2d0 * row, row = 0, rows - 1)]
  f = exp(-v**2 / 8)
  plasma = etawake_plasma_new()
  call check(etawake_plasma_add(plasma, etawake_species(model=ETAWAKE_TABULATED, omega_p=1d0, &
      rows=rows, v=c_loc(v), f=c_loc(f), v_unit=0.5d0), error))
  call check(etawake_plasma_drag(plasma, 4d0, 100d0, force, error))
  print *, force
  call etawake_plasma_free(plasma)

  call check(etawake_problem_new(problem, error))
  call check(etawake_problem_set(problem, 'particle.speed', 4d0, error))
  call check(etawake_problem_set_text(problem, 'species.ions.model', 'table', error))
  call check(etawake_problem_set(problem, 'species.ions.omega_p', 1d0, error))
  call check(etawake_problem_set_list(problem, 'species.ions.v', v, error))
  call check(etawake_problem_set_list(problem, 'species.ions.f', f, error))
  call check(etawake_problem_resolve(problem, error))
  call check(etawake_problem_get(problem, 'species.1.fit_v_th', v_th, error))
  print *, v_th
  call etawake_problem_free(problem)
contains
  include 'check.inc'
end program
