"""Django OAuth Toolkit, with a public client that may use the password grant."""

from django_site import set_up
from host import LIFE, host

set_up(["oauth2_provider"], OAUTH2_PROVIDER={"ACCESS_TOKEN_EXPIRE_SECONDS": LIFE})

from django.core.wsgi import get_wsgi_application
from django.http import JsonResponse
from django.urls import include, path
from oauth2_provider.decorators import protected_resource
from oauth2_provider.models import Application, RefreshToken

Application.objects.create(
    client_id="shop-web",
    client_type=Application.CLIENT_PUBLIC,
    authorization_grant_type=Application.GRANT_PASSWORD,
)


@protected_resource()
def me(request):
    return JsonResponse({"username": request.resource_owner.username})


urlpatterns = [
    path("o/", include("oauth2_provider.urls", namespace="oauth2_provider")),
    path("api/me/", me),
]


def end_logins():
    for token in RefreshToken.objects.all():
        token.revoke()


host(get_wsgi_application(), end_logins)
