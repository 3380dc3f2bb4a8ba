-- What each scenario of lifetab.yml would save.
{{ reductions(of_scenarios=true) }}
