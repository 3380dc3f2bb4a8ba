{{ check_layer('rates', after=[
    'int_death_rates'
]) }}
