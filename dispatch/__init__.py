"""Markets: zonal coupling, coordinated dispatch and the nodal auction."""
