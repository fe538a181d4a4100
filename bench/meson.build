executable('transform', 'transform.c', dependencies: [awc_dep, m_dep])
executable('points', 'points.c', dependencies: [awc_dep, m_dep])
