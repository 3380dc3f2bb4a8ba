-- What cutting each cause by a quarter, a half, three quarters or wholly would save.
{{ reductions(of_scenarios=false) }}
