! The field's gradient and the modes of a chain, for charges at rest with a Debye length of 1.
program chain
  use etawake
  implicit none
  real(c_double), target :: x(1) = 0, y(1) = 1, gradient(3, 3), edge(3) = [0d0, acos(-1d0), 0d0]
  complex(c_double_complex), target :: frequencies(3)
  type(etawake_grid) :: point
  type(etawake_gradients) :: gradients
  type(etawake_modes) :: modes
  type(etawake_crystal_info) :: info
  type(etawake_crystal_growth) :: growth
  type(etawake_threshold) :: threshold
  type(etawake_error) :: error
  type(c_ptr) :: problem, plan, crystal
  integer :: n

  call check(etawake_problem_new(problem, error))
  call check(etawake_problem_set(problem, 'particle.speed', 0d0, error))
  call check(etawake_problem_set(problem, 'particle.charge', 2d0, error))
  call check(etawake_problem_set(problem, 'species.ions.omega_p', 1d0, error))
  call check(etawake_problem_set(problem, 'species.ions.v_th', 1d0, error))
  call check(etawake_problem_resolve(problem, error))

  point = etawake_grid(columns=1, rows=1, first=c_loc(x), second=c_loc(y))
  gradients%gradient = c_loc(gradient)
  call check(etawake_problem_plan(problem, etawake_options(), 0, plan, error))
  call check(etawake_plan_field_gradient(plan, point, gradients, error))
  print *, (gradient(n, n), n=1, 3)
  call check(etawake_problem_field_gradient(problem, point, gradients, error))
  print *, (gradient(n, n), n=1, 3)

  call check(etawake_problem_crystal(problem, etawake_lattice(kind=ETAWAKE_CHAIN, spacing=1d0, mass=2d0), &
                                     crystal, error))
  modes = etawake_modes(count=1, wave_vectors=c_loc(edge), frequencies=c_loc(frequencies))
  call check(etawake_crystal_modes(crystal, etawake_trap(frequency=3d0), modes, error))
  print *, real(frequencies)
  call check(etawake_crystal_describe(crystal, info, error))
  call check(etawake_crystal_find_growth(crystal, etawake_trap(frequency=1d0), growth, error))
  call check(etawake_crystal_find_threshold(crystal, etawake_trap(), threshold, error))
  print *, info%unit_frequency, growth%rate, threshold%buckling
  call etawake_crystal_free(crystal)
  call etawake_plan_free(plan)
  call etawake_problem_free(problem)

contains

  include 'check.inc'
end program
