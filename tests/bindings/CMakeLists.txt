midbf_add_script(bindings.fortran fortran.sh NEEDS prefix)
midbf_add_script(bindings.rust rust.sh NEEDS prefix)
midbf_add_script(bindings.julia julia.sh NEEDS prefix)
midbf_add_script(bindings.python pytest.sh NEEDS environment ARGUMENTS python)
# A machine without that Python lists the test as skipped.
midbf_add_script(bindings.oldest_scipy_if_python_3.11 scipy.sh NEEDS environment ARGUMENTS oldest)
midbf_add_script(bindings.newest_scipy_if_python_3.12_or_later scipy.sh
  NEEDS environment ARGUMENTS newest)
midbf_add_script(bindings.declarations pytest.sh NEEDS environment ARGUMENTS declarations)
midbf_add_script(bindings.docs pytest.sh NEEDS environment ARGUMENTS docs)
foreach(name IN ITEMS seismic mri radar diffraction hankel black_box scattering blocks)
  midbf_add_script(example.${name} picture.sh NEEDS environment ARGUMENTS ${name})
endforeach()
