executable('transform', 'transform.c', dependencies: [awc_dep, m_dep])
